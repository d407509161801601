<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/app/mullion/web">
    <file>catalogues.js</file>
    <file>icon-192.png</file>
    <file>icon-512.png</file>
    <file>index.html</file>
    <file>manifest.json</file>
    <file>openapi.json</file>
    <file>page.css</file>
    <file>page.js</file>
    <file>place.js</file>
    <file>server.js</file>
    <file>words.js</file>
  </gresource>
</gresources>
