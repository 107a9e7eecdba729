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
    <!-- After PostgreSQL, the tests run on each other store. TestStore has their names. -->
    <stores.phase>test</stores.phase>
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
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- These tests mostly wait, for deadlines and for locks to expire. -->
          <forkCount>2</forkCount>
          <redirectTestOutputToFile>true</redirectTestOutputToFile>
          <systemPropertyVariables>
            <plinth.fork>${surefire.forkNumber}</plinth.fork>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <id>mariadb</id>
            <phase>${stores.phase}</phase>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <reportNameSuffix>mariadb</reportNameSuffix>
              <systemPropertyVariables>
                <plinth.store>mariadb</plinth.store>
              </systemPropertyVariables>
            </configuration>
          </execution>
          <execution>
            <id>mysql</id>
            <phase>${stores.phase}</phase>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <reportNameSuffix>mysql</reportNameSuffix>
              <systemPropertyVariables>
                <plinth.store>mysql</plinth.store>
              </systemPropertyVariables>
            </configuration>
          </execution>
          <execution>
            <id>mongodb-replica-set</id>
            <phase>${stores.phase}</phase>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <reportNameSuffix>mongodb-replica-set</reportNameSuffix>
              <systemPropertyVariables>
                <plinth.store>mongodb-replica-set</plinth.store>
              </systemPropertyVariables>
            </configuration>
          </execution>
          <execution>
            <id>mongodb-standalone</id>
            <phase>${stores.phase}</phase>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <reportNameSuffix>mongodb-standalone</reportNameSuffix>
              <systemPropertyVariables>
                <plinth.store>mongodb-standalone</plinth.store>
              </systemPropertyVariables>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Whoever names the tests, or the store, gets one run. -->
    <profile>
      <id>named-tests</id>
      <activation>
        <property>
          <name>test</name>
        </property>
      </activation>
      <properties>
        <stores.phase>none</stores.phase>
      </properties>
    </profile>
    <profile>
      <id>named-store</id>
      <activation>
        <property>
          <name>plinth.store</name>
        </property>
      </activation>
      <properties>
        <stores.phase>none</stores.phase>
      </properties>
    </profile>
  </profiles>
</project>
