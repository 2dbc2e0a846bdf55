<?xml version="1.0" encoding="utf-8"?>
<items>
<item><author><value>Ada</value></author><rating>4</rating><text><value>
  Hot soup </value><value> </value><value>Tea &amp; cake</value></text><date>2026-03-10</date><reply>None</reply></item>
<item><author><value>Ben</value></author><rating>2</rating><text><value>Long wait</value></text><date>2026-03-11</date><reply>Sorry</reply></item>
</items>
