<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="mullion">
  <schema id="app.mullion.Mullion" path="/app/mullion/Mullion/">
    <key name="window-width" type="i">
      <default>1020</default>
      <summary>Window width</summary>
    </key>
    <key name="window-height" type="i">
      <default>720</default>
      <summary>Window height</summary>
    </key>
    <key name="window-maximized" type="b">
      <default>false</default>
      <summary>Whether the window is maximized</summary>
    </key>
    <key name="recent-sites" type="aay">
      <default>[]</default>
      <summary>Recent site files, the last used first</summary>
    </key>
    <key name="last-shown" type="a{ss}">
      <default>{}</default>
      <summary>What was last shown of each recent site</summary>
    </key>
    <key name="health-filter" type="s">
      <default>''</default>
      <summary>The text that the Health table is filtered by</summary>
    </key>
    <key name="health-only-trouble" type="b">
      <default>false</default>
      <summary>Whether the Health table shows only displays in trouble</summary>
    </key>
    <key name="poll-interval" type="i">
      <range min="2" max="3600"/>
      <default>10</default>
      <summary>Seconds Between Checks</summary>
    </key>
    <key name="polling-paused" type="b">
      <default>false</default>
      <summary>Whether polling is paused</summary>
    </key>
    <key name="notifications" type="b">
      <default>true</default>
      <summary>Notify of Trouble</summary>
    </key>
    <key name="temperature-limit" type="i">
      <range min="20" max="100"/>
      <default>60</default>
      <summary>Temperature Limit in °C</summary>
    </key>
    <key name="stagger" type="i">
      <range min="0" max="30"/>
      <default>0</default>
      <summary>Seconds Between Displays at Power On</summary>
    </key>
  </schema>
</schemalist>
