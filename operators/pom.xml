<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.egret</groupId>
    <artifactId>egret-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>egret-operators</artifactId>
  <description>The DataStream API and its operators</description>

  <dependencies>
    <dependency>
      <groupId>dev.egret</groupId>
      <artifactId>egret-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.flink</groupId>
      <artifactId>flink-streaming-java</artifactId>
    </dependency>
  </dependencies>
</project>
