<?xml version="1.0" encoding="UTF-8"?>
<!-- Lists the jars that neo4j.sh downloads. Nothing is compiled from it. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>densejob</groupId>
  <artifactId>neo4j-server</artifactId>
  <version>0</version>
  <packaging>pom</packaging>

  <dependencies>
    <dependency>
      <groupId>org.neo4j</groupId>
      <artifactId>neo4j</artifactId>
      <version>${neo4j.version}</version>
    </dependency>
  </dependencies>

  <profiles>
    <profile>
      <id>open-gds</id>
      <activation>
        <property><name>gds.version</name></property>
      </activation>
      <dependencies>
        <dependency>
          <groupId>org.neo4j.gds</groupId>
          <artifactId>proc</artifactId>
          <version>${gds.version}</version>
        </dependency>
        <dependency>
          <groupId>org.neo4j.gds</groupId>
          <artifactId>opengds-extension</artifactId>
          <version>${gds.version}</version>
        </dependency>
        <dependency>
          <groupId>org.neo4j.gds</groupId>
          <artifactId>open-write-services</artifactId>
          <version>${gds.version}</version>
        </dependency>
        <dependency>
          <groupId>org.neo4j.gds</groupId>
          <artifactId>open-model-catalog</artifactId>
          <version>${gds.version}</version>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
