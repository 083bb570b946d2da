import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.ObjectWriter;
import java.io.IOException;
import java.time.Duration;
import java.util.Properties;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Suppressed;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.kstream.Window;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;

/**
 * The job of per-minute.json in Kafka Streams: count, mean and max per device per minute, final results only.
 *
 * <p>Arguments: BROKERS GROUP FROM TO COMMIT_MS STATE_FOLDER STORE, where STORE is rocksdb or memory.
 */
public class PerMinute {
  public record Reading(String device, long at, double value) {}

  public record Totals(long count, double sum, double max) {
    static final Totals NONE = new Totals(0, 0, -Double.MAX_VALUE);

    Totals plus(double value) {
      return new Totals(count + 1, sum + value, Math.max(max, value));
    }
  }

  public record Stamp(long startTime, long endTime) {}

  public record Content(long count, double mean, double max) {}

  public record Result(String key, Stamp stamp, Content content) {
    static Result of(String key, Window window, Totals totals) {
      var content = new Content(totals.count(), totals.sum() / totals.count(), totals.max());
      return new Result(key, new Stamp(window.start(), window.end()), content);
    }
  }

  private static final ObjectMapper MAPPER = new ObjectMapper();

  public static void main(String[] args) {
    var settings = new Properties();
    settings.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, args[0]);
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, args[1]);
    settings.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, args[4]);
    settings.put(StreamsConfig.STATE_DIR_CONFIG, args[5]);
    settings.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    if (args[6].equals("memory")) {
      settings.put(
          StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, BuiltInDslStoreSuppliers.InMemoryDslStoreSuppliers.class);
    }

    var builder = new StreamsBuilder();
    builder.stream(
            args[2],
            Consumed.with(Serdes.String(), json(Reading.class))
                .withTimestampExtractor((record, previous) -> ((Reading) record.value()).at()))
        // The records are keyed by device, so nothing is repartitioned.
        .groupByKey()
        .windowedBy(TimeWindows.ofSizeWithNoGrace(Duration.ofMinutes(1)))
        // The default cache of 10 MB holds every open window, so the store is written once per key and commit.
        .aggregate(
            () -> Totals.NONE,
            (device, reading, totals) -> totals.plus(reading.value()),
            Materialized.with(Serdes.String(), json(Totals.class)))
        .suppress(Suppressed.untilWindowCloses(Suppressed.BufferConfig.unbounded()))
        .toStream()
        .map((key, totals) -> KeyValue.pair(key.key(), Result.of(key.key(), key.window(), totals)))
        .to(args[3], Produced.with(Serdes.String(), json(Result.class)));

    var streams = new KafkaStreams(builder.build(), settings);
    Runtime.getRuntime().addShutdownHook(new Thread(streams::close));
    streams.start();
  }

  private static <T> Serde<T> json(Class<T> type) {
    ObjectWriter writer = MAPPER.writerFor(type);
    ObjectReader reader = MAPPER.readerFor(type);
    return Serdes.serdeFrom(
        (topic, value) -> {
          try {
            return value == null ? null : writer.writeValueAsBytes(value);
          } catch (IOException error) {
            throw new SerializationException(error);
          }
        },
        (topic, bytes) -> {
          try {
            return bytes == null ? null : reader.<T>readValue(bytes);
          } catch (IOException error) {
            throw new SerializationException(error);
          }
        });
  }
}
