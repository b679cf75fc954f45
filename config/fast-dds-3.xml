<?xml version="1.0" encoding="UTF-8"?>
<!-- fast-dds-2.xml, in the words of Fast DDS 3 (from Kilted on). -->
<profiles xmlns="http://www.eprosima.com">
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
      <heartbeat_period><sec>0</sec><nanosec>250000000</nanosec></heartbeat_period>
    </times>
  </data_writer>
  <data_reader profile_name="trundle_reader" is_default_profile="true">
    <topic>
      <resourceLimitsQos><allocated_samples>1</allocated_samples></resourceLimitsQos>
    </topic>
  </data_reader>
</profiles>
