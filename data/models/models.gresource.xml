<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <!-- A table is known by its name alone, whichever folder it is in. -->
  <gresource prefix="/app/mullion/Mullion/models">
    <file alias="base-neovo.ini">ag-neovo/base-neovo.ini</file>
    <file alias="pn-46d3.ini">ag-neovo/pn-46d3.ini</file>
    <file alias="pn-55d3.ini">ag-neovo/pn-55d3.ini</file>
    <file alias="qx.ini">ag-neovo/qx.ini</file>
    <file alias="base-schedule.ini">common/base-schedule.ini</file>
    <file alias="base-sicp.ini">common/base-sicp.ini</file>
    <file alias="base-signage.ini">common/base-signage.ini</file>
    <file alias="base-tiling.ini">common/base-tiling.ini</file>
    <file alias="generic-a6.ini">common/generic-a6.ini</file>
    <file alias="minimal-a6.ini">common/minimal-a6.ini</file>
    <file alias="dsxxmu01.ini">hitachi/dsxxmu01.ini</file>
    <file alias="iiyama-basic.ini">iiyama/iiyama-basic.ini</file>
    <file alias="iiyama-lh.ini">iiyama/iiyama-lh.ini</file>
    <file alias="iiyama-lh54.ini">iiyama/iiyama-lh54.ini</file>
    <file alias="iiyama-lh66.ini">iiyama/iiyama-lh66.ini</file>
    <file alias="iiyama-x4071-basic.ini">iiyama/iiyama-x4071-basic.ini</file>
    <file alias="iiyama-x4071.ini">iiyama/iiyama-x4071.ini</file>
    <file alias="iiyama.ini">iiyama/iiyama.ini</file>
    <file alias="base-lg-signage.ini">lg/base-lg-signage.ini</file>
    <file alias="lg-rows-first.ini">lg/lg-rows-first.ini</file>
    <file alias="lg-sm.ini">lg/lg-sm.ini</file>
    <file alias="lg-webos.ini">lg/lg-webos.ini</file>
    <file alias="lg.ini">lg/lg.ini</file>
    <file alias="base-nec-any.ini">nec/base-nec-any.ini</file>
    <file alias="base-nec-common.ini">nec/base-nec-common.ini</file>
    <file alias="base-nec-newer.ini">nec/base-nec-newer.ini</file>
    <file alias="base-nec-older.ini">nec/base-nec-older.ini</file>
    <file alias="base-nec.ini">nec/base-nec.ini</file>
    <file alias="nec-m.ini">nec/nec-m.ini</file>
    <file alias="nec-uhd.ini">nec/nec-uhd.ini</file>
    <file alias="nec.ini">nec/nec.ini</file>
    <file alias="base-philips.ini">philips/base-philips.ini</file>
    <file alias="base-philips-walls.ini">philips/base-philips-walls.ini</file>
    <file alias="philips-5x5.ini">philips/philips-5x5.ini</file>
    <file alias="philips-bdm4065.ini">philips/philips-bdm4065.ini</file>
    <file alias="philips-minimal.ini">philips/philips-minimal.ini</file>
    <file alias="philips-phoenix-5x5.ini">philips/philips-phoenix-5x5.ini</file>
    <file alias="philips-phoenix.ini">philips/philips-phoenix.ini</file>
    <file alias="philips-sicp-10.ini">philips/philips-sicp-10.ini</file>
    <file alias="philips-sicp-16.ini">philips/philips-sicp-16.ini</file>
    <file alias="philips-sicp-18.ini">philips/philips-sicp-18.ini</file>
    <file alias="philips.ini">philips/philips.ini</file>
    <file alias="planar-vm.ini">planar/planar-vm.ini</file>
    <file alias="base-samsung-signage.ini">samsung/base-samsung-signage.ini</file>
    <file alias="samsung.ini">samsung/samsung.ini</file>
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
