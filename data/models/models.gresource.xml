<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/app/mullion/Mullion/models">
    <file>base-neovo.ini</file>
    <file>base-schedule.ini</file>
    <file>base-sicp.ini</file>
    <file>base-signage.ini</file>
    <file>base-tiling.ini</file>
    <file>catalog.ini</file>
    <file>dsxxmu01.ini</file>
    <file>generic-a6.ini</file>
    <file>iiyama-basic.ini</file>
    <file>iiyama.ini</file>
    <file>philips-5x5.ini</file>
    <file>philips.ini</file>
    <file>pn-46d3.ini</file>
    <file>pn-55d3.ini</file>
  </gresource>
</gresources>
