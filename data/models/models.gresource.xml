<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <!-- A table is known by its name alone, whichever folder it is in. -->
  <gresource prefix="/app/mullion/Mullion/models">
    <file alias="base-neovo.ini">ag-neovo/base-neovo.ini</file>
    <file alias="pn-46d3.ini">ag-neovo/pn-46d3.ini</file>
    <file alias="pn-55d3.ini">ag-neovo/pn-55d3.ini</file>
    <file alias="base-schedule.ini">common/base-schedule.ini</file>
    <file alias="base-sicp.ini">common/base-sicp.ini</file>
    <file alias="base-signage.ini">common/base-signage.ini</file>
    <file alias="base-tiling.ini">common/base-tiling.ini</file>
    <file alias="generic-a6.ini">common/generic-a6.ini</file>
    <file alias="dsxxmu01.ini">hitachi/dsxxmu01.ini</file>
    <file alias="iiyama.ini">iiyama/iiyama.ini</file>
    <file alias="iiyama-basic.ini">iiyama/iiyama-basic.ini</file>
    <file alias="philips.ini">philips/philips.ini</file>
    <file alias="philips-5x5.ini">philips/philips-5x5.ini</file>
  </gresource>
  <gresource prefix="/app/mullion/Mullion">
    <file>catalog/00-main.ini</file>
    <file>catalog/10-picture.ini</file>
    <file>catalog/20-screen.ini</file>
    <file>catalog/30-sound.ini</file>
    <file>catalog/40-tile.ini</file>
    <file>catalog/50-schedule.ini</file>
    <file>catalog/60-setup.ini</file>
    <file>catalog/70-remote.ini</file>
    <file>catalog/80-status.ini</file>
  </gresource>
</gresources>
