<?xml version="1.0" encoding="UTF-8"?>
<!-- Fast DDS 3 asks its peers about each type that it has not loaded yet. Two threads then change
     the same tables without a lock, which can crash a process while it starts.
     Topics match by their type's name without it, as under Fast DDS 2. -->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <participant profile_name="oddic_without_type_lookup" is_default_profile="true">
    <rtps>
      <propertiesPolicy><properties>
        <property><name>fastdds.type_propagation</name><value>disabled</value></property>
      </properties></propertiesPolicy>
    </rtps>
  </participant>
</profiles>
