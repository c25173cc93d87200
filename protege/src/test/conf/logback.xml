<configuration>
  <appender name="file" class="ch.qos.logback.core.FileAppender">
    <file>protege.log</file>
    <encoder>
      <pattern>%level %logger{0}: %message%n</pattern>
    </encoder>
  </appender>
  <root level="INFO">
    <appender-ref ref="file"/>
  </root>
</configuration>
