// Policies in code, by name, since a worker's process can't be handed a function.
const { countingWindow, pipeline, sessionWindow, sumOf } = require('../../../../dist/cjs/index.js');

exports.pairsOfVisits = () =>
  pipeline(
    sessionWindow({
      gap: '3s',
      maxOutOfOrder: '1s',
      keyBy: ({ device }) => device,
      aggregate: sumOf(({ serial }) => serial),
    }),
    countingWindow({ size: 2, keyBy: (_, visit) => visit.key }),
  );
