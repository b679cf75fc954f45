<?xml version="1.0" encoding="UTF-8"?>
<!--
  Trundle's defaults for Fast DDS 2 (up to Jazzy), unless it finds a profile of yours.
  Fast DDS sets room for 100 messages aside in each reader and writer, and a node has dozens that are hardly ever used.
  Here the room grows as it is needed.
  A reader that missed a writer's first messages waits for its next heartbeat, which would be up to 3 s away.
  Messages come in by UDP, not by shared memory: there, a process that takes a killed one's place can lose its port for good
  (github.com/eProsima/Fast-DDS/issues/5053).
-->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <participant profile_name="trundle_participant" is_default_profile="true">
    <rtps>
      <defaultUnicastLocatorList><locator><udpv4 /></locator></defaultUnicastLocatorList>
    </rtps>
  </participant>
  <data_writer profile_name="trundle_writer" is_default_profile="true">
    <topic>
      <resourceLimitsQos><allocated_samples>1</allocated_samples></resourceLimitsQos>
    </topic>
    <times>
      <heartbeatPeriod><sec>0</sec><nanosec>250000000</nanosec></heartbeatPeriod>
    </times>
  </data_writer>
  <data_reader profile_name="trundle_reader" is_default_profile="true">
    <topic>
      <resourceLimitsQos><allocated_samples>1</allocated_samples></resourceLimitsQos>
    </topic>
  </data_reader>
</profiles>
