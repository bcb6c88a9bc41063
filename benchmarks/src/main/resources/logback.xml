<configuration>
  <appender name="err" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <pattern>%level %logger{30}: %.-300msg%n%ex{short}</pattern>
    </encoder>
  </appender>
  <root level="ERROR">
    <appender-ref ref="err"/>
  </root>
</configuration>
