import { withCommonFields, type CommonFields, type PolicyType } from '../policy-type.js';
import { explainWatermark, keylessWatermarkFields, type WatermarkFields } from '../watermark/fields.js';
import { sortSpec, type SortSettings } from './options.js';
import { sortSaver } from './saved.js';
import { SortPolicy } from './sort.js';

export interface SortDescription extends CommonFields, Omit<WatermarkFields, 'watermark' | 'forgetAfter'> {
  readonly type: 'sort';
  readonly watermark?: Exclude<WatermarkFields['watermark'], 'key'>;
}

export const sortType: PolicyType<SortDescription, SortSettings, SortPolicy> = {
  role: 'sort',
  spec: sortSpec,
  create: (settings) => new SortPolicy(settings),
  saver: sortSaver,
  fields: withCommonFields(keylessWatermarkFields),
  explain: (description) => [
    'Puts events in time order.',
    ...explainWatermark(description, 'An event leaves', 'its time'),
  ],
};
