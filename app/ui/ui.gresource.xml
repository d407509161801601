<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/app/mullion/Mullion">
    <file>style.css</file>
    <file>dialogs/details-dialog.ui</file>
    <file>dialogs/find-dialog.ui</file>
    <file>dialogs/import-dialog.ui</file>
    <file>dialogs/list-dialog.ui</file>
    <file>dialogs/ip-dialog.ui</file>
    <file>dialogs/raw-dialog.ui</file>
    <file>help/help.ui</file>
    <file>panel/panel.ui</file>
    <file>panel/power-bar.ui</file>
    <file>panel/schedule-editor.ui</file>
    <file>panel/tile-picker.ui</file>
    <file>preferences.ui</file>
    <file>shortcuts.ui</file>
    <file>remote/remote-dialog.ui</file>
    <file>scenes/scenes-page.ui</file>
    <file>search/search-dialog.ui</file>
    <file>sidebar/sidebar.ui</file>
    <file>timetable/timetable-page.ui</file>
    <file>today/health-page.ui</file>
    <file>today/history-page.ui</file>
    <file>today/site-pages.ui</file>
    <file>today/today-page.ui</file>
    <file>wall/inspector.ui</file>
    <file>wall/pattern/rehearsal.ui</file>
    <file>wall/tools/apply-tool.ui</file>
    <file>wall/tools/blink-tool.ui</file>
    <file>wall/tools/control-tool.ui</file>
    <file>wall/tools/hand-over-tool.ui</file>
    <file>wall/tools/heat-tool.ui</file>
    <file>wall/tools/match-tool.ui</file>
    <file>wall/tools/place-tool.ui</file>
    <file>wall/tools/seam-fields.ui</file>
    <file>wall/tools/sensor-tool.ui</file>
    <file>wall/tools/size-tool.ui</file>
    <file>wall/tools/zones-tool.ui</file>
    <file>wall/wall-page.ui</file>
    <file>window/traffic-window.ui</file>
    <file>window/welcome.ui</file>
    <file>window/window.ui</file>
    <file>window/work-bar.ui</file>
  </gresource>
  <gresource prefix="/app/mullion/Mullion/icons/scalable/actions">
    <file alias="app.mullion.Mullion-symbolic.svg">icons/app.mullion.Mullion-symbolic.svg</file>
    <file alias="app.mullion.Mullion.svg">icons/app.mullion.Mullion.svg</file>
    <file alias="mullion-calendar-symbolic.svg">icons/mullion-calendar-symbolic.svg</file>
    <file alias="mullion-health-symbolic.svg">icons/mullion-health-symbolic.svg</file>
    <file alias="mullion-left-symbolic.svg">icons/mullion-left-symbolic.svg</file>
    <file alias="mullion-on-symbolic.svg">icons/mullion-on-symbolic.svg</file>
    <file alias="mullion-picture-symbolic.svg">icons/mullion-picture-symbolic.svg</file>
    <file alias="mullion-remote-symbolic.svg">icons/mullion-remote-symbolic.svg</file>
    <file alias="mullion-right-symbolic.svg">icons/mullion-right-symbolic.svg</file>
    <file alias="mullion-room-symbolic.svg">icons/mullion-room-symbolic.svg</file>
    <file alias="mullion-screen-symbolic.svg">icons/mullion-screen-symbolic.svg</file>
    <file alias="mullion-shift-symbolic.svg">icons/mullion-shift-symbolic.svg</file>
    <file alias="mullion-starting-symbolic.svg">icons/mullion-starting-symbolic.svg</file>
    <file alias="mullion-wall-symbolic.svg">icons/mullion-wall-symbolic.svg</file>
  </gresource>
</gresources>
