<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.chunk4j</groupId>
    <artifactId>chunk4j-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>compatibility</artifactId>
  <packaging>pom</packaging>
  <name>compatibility</name>
  <description>Builds and runs applications outside the reactor, against the installed starter.</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-enforcer-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>enforce</goal>
            </goals>
            <configuration>
              <rules>
                <requireProperty>
                  <property>localstack.endpoint</property>
                  <message>Pass -Dlocalstack.endpoint=$(scripts/localstack start)</message>
                </requireProperty>
                <requireProperty>
                  <property>java25.home</property>
                  <message>Pass -Djava25.home=the directory of a JDK 25</message>
                </requireProperty>
              </rules>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-invoker-plugin</artifactId>
        <version>3.10.1</version>
        <executions>
          <execution>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <cloneProjectsTo>${project.build.directory}/it</cloneProjectsTo>
              <streamLogs>true</streamLogs>
              <quiet>true</quiet>
              <properties>
                <chunk4j.version>${project.version}</chunk4j.version>
                <localstack.endpoint>${localstack.endpoint}</localstack.endpoint>
                <java25.home>${java25.home}</java25.home>
              </properties>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
