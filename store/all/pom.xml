<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.plinth</groupId>
    <artifactId>plinth</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>plinth-store</artifactId>
  <description>Opens the store that a URL names. The suite that every store must pass is here.</description>

  <properties>
    <stores.tests>**/EveryStore$On*</stores.tests>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.plinth</groupId>
      <artifactId>plinth-store-postgres</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.plinth</groupId>
      <artifactId>plinth-store-mysql</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.plinth</groupId>
      <artifactId>plinth-store-mongo</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.plinth</groupId>
      <artifactId>plinth-testkit</artifactId>
      <scope>test</scope>
    </dependency>
    <!-- It turns a snapshot into tables, and plans the schema changes that the suite runs. -->
    <dependency>
      <groupId>dev.plinth</groupId>
      <artifactId>plinth-schema-service</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.platform</groupId>
      <artifactId>junit-platform-suite</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <includes>
            <include>${stores.tests}</include>
          </includes>
          <!-- By default, nested classes are left out. -->
          <excludes>
            <exclude/>
          </excludes>
          <forkCount>5</forkCount>
          <reuseForks>false</reuseForks>
          <redirectTestOutputToFile>true</redirectTestOutputToFile>
          <systemPropertyVariables>
            <plinth.fork>${surefire.forkNumber}</plinth.fork>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Whoever names the store gets that one alone. -->
    <profile>
      <id>named-store</id>
      <activation>
        <property>
          <name>plinth.store</name>
        </property>
      </activation>
      <properties>
        <stores.tests>**/*Test.java</stores.tests>
      </properties>
    </profile>
  </profiles>
</project>
