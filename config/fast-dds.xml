<?xml version="1.0" encoding="UTF-8"?>
<!--
  Fast DDS sets room for 100 messages aside in each reader and writer, and a node has dozens that are hardly ever used.
  With these defaults the room grows as it is needed. Trundle uses them unless it finds a profile of yours.
-->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <data_writer profile_name="trundle_writer" is_default_profile="true">
    <topic>
      <resourceLimitsQos><allocated_samples>1</allocated_samples></resourceLimitsQos>
    </topic>
  </data_writer>
  <data_reader profile_name="trundle_reader" is_default_profile="true">
    <topic>
      <resourceLimitsQos><allocated_samples>1</allocated_samples></resourceLimitsQos>
    </topic>
  </data_reader>
</profiles>
