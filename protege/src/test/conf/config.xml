<?xml version="1.0" encoding="UTF-8"?>
<launch>
  <systemProperties>
    <property name="org.protege.plugin.dir" value="plugins"/>
  </systemProperties>
  <frameworkProperties>
    <property name="org.osgi.framework.bootdelegation" value="sun.*,com.sun.*"/>
    <property name="org.osgi.framework.storage.clean" value="onFirstInit"/>
  </frameworkProperties>

  <!-- One start level each. -->
  <bundles>
    <search path="first"/>
    <bundle name="protege-common.jar"/>
  </bundles>
  <bundles>
    <search path="first"/>
    <bundle name="org.eclipse.equinox.common.jar"/>
    <bundle name="org.eclipse.equinox.supplement.jar"/>
  </bundles>
  <bundles>
    <search path="first"/>
    <bundle name="org.eclipse.equinox.registry.jar"/>
    <bundle name="protege-editor-core.jar"/>
  </bundles>
  <bundles>
    <search path="bundles"/>
  </bundles>
  <bundles>
    <search path="plugins"/>
  </bundles>
</launch>
