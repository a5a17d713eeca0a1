<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="DFEE acceptance (emulator, partial)" tests="2" failures="0" errors="0" skipped="0" time="5.625">
  <testsuite name="x-sample" tests="2" failures="0" errors="0" skipped="0" time="5.625" timestamp="2026-12-20T06:49:33Z">
    <properties>
      <property name="verdict" value="passed"></property>
      <property name="unit" value="SAMPLE"></property>
      <property name="operator" value="sample"></property>
      <property name="bench" value="emulator"></property>
      <property name="emulated" value="true"></property>
      <property name="partial" value="true"></property>
      <property name="seed" value="1"></property>
    </properties>
    <testcase name="reads the mode" classname="x-sample" time="0.375">
      <system-out>verifies MODE-01; 2 measurements</system-out>
    </testcase>
    <testcase name="counts tags" classname="x-sample" time="5.25">
      <system-out>verifies HK-04; 9 measurements</system-out>
    </testcase>
  </testsuite>
</testsuites>
