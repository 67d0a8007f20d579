package dev.egret.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Stored bytes of each released format. A fixture is never changed; {@code
 * -Degret.addFixtures=true} writes those that a new format version lacks.
 */
public final class Fixtures {
  private Fixtures() {}

  /** Makes a fixture at a path. */
  public interface Maker {
    void make(Path fixture) throws Exception;
  }

  public static Path get(String name, Maker maker) throws Exception {
    Path fixture = Path.of("test/resources/fixtures", name).toAbsolutePath();
    if (Boolean.getBoolean("egret.addFixtures") && !Files.exists(fixture)) {
      Files.createDirectories(fixture.getParent());
      maker.make(fixture);
    }
    assertThat(fixture).exists();
    return fixture;
  }
}
