export const HELP = `Check windowing policies, try them on recorded events, and run them on Kafka.

Usage:
  rxjs-windowing check FILE...
      Validates policy files (JSON or YAML) and says what each does.
  rxjs-windowing run POLICY [EVENTS] --time PATH
      Replays events (CSV, TSV, JSON or JSON Lines, gzipped or not) in virtual
      time and prints each output as one line of JSON. Without EVENTS, or with
      -, it reads standard input. Counts go to standard error.
  rxjs-windowing kafka POLICY --brokers HOST:PORT --group NAME --from TOPIC --to TOPIC
      Runs a worker, exactly once, until SIGTERM or Ctrl-C. Workers of one
      group share the partitions. It needs @confluentinc/kafka-javascript.

Options of run:
  --time PATH           The column or dotted path of each event's time. Not
                        needed for events that have a stamp. Date,Time joins a
                        date and a time of day.
  --time-unit UNIT      What a numeric time counts: ms (default), s, us, ns, or
                        excel for a spreadsheet's serial days.
  --time-zone ZONE      The zone of times that are written without one, such as
                        Europe/Paris. Default: UTC.
  --arrival PATH        When each event arrived, if that was recorded. The clock
                        follows it instead of the events' times.
  --sort                Reads the whole file, and plays it in time order. That
                        may take up to half of Node's heap.
  --skip-invalid        Counts a row that can't be used, and passes it over.
  --output FORMAT       json (default), csv or table.
  --state FILE          Resumes from that file and flushes nothing, so windows
                        go on across runs. Saved only if the whole run succeeds.
  --records PATH        The events are the list at that dotted path in JSON.
  --columns A,B,C       The names of the columns of CSV that has no header.
  --no-value TEXT       Another mark for no value in a number column, such as --
                        or unavailable. May be repeated.
  --date-order ORDER    How to read 01/02/2024: dmy, mdy or ymd.
  --decimal MARK        How to read 1.234 and 1,234: point or comma.
  --delimiter CHAR      What separates CSV cells, if not , ; | or tab.
  --encoding NAME       The encoding of the events, if not UTF-8, UTF-16 or
                        Windows-1252. Such as shift_jis or windows-1251.

Options of kafka:
  --config FILE         The client's settings, such as TLS and SASL, as lines of
                        name=value. With bootstrap.servers, it replaces --brokers.
  --time PATH           The dotted path of each record's time. Default: an
                        envelope's stamp, or else the record's timestamp.
  --time-unit UNIT      What a numeric time counts: ms (default), s, us or ns.
  --drops TOPIC         Where late and unreadable records go. Without it, an
                        unreadable one stops the worker.
  --commit-every TIME   How often it commits. Default: 1s.
  --per-partition       Results are per partition, whatever the records' keys.

Options of all:
  --name NAME           Which policy to take from a file of policies by name.
  --duration-unit UNIT  What a bare duration in a policy counts: ms, or ns for
                        the JSON of Go's go-streaming.
  -h, --help            Shows this text.
  -v, --version         Shows the version.

Examples:
  rxjs-windowing check policies/*.yaml
  rxjs-windowing run per-minute.json requests.csv --time timestamp
  rxjs-windowing run sessions.yaml clicks.jsonl --time meta.at --time-unit s
  rxjs-windowing run days.yaml export.csv.gz --time Date --sort --output table
  rxjs-windowing run hours.yaml monday.jsonl --time at --state hours.state
  rxjs-windowing run minutes.json log.csv --time at | rxjs-windowing run hours.json

Exit status: 0 for success, 1 for bad input, 2 for bad usage.
`;
