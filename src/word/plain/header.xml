<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<w:hdr xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
  <w:p>
    <w:pPr>
      <w:pStyle w:val="Header"/>
      <w:pBdr><w:bottom w:val="single" w:sz="4" w:space="3" w:color="A6ADB8"/></w:pBdr>
      <w:spacing w:after="160"/>
    </w:pPr>
    <w:r><w:t>DEVICE_LINE</w:t><w:tab/><w:t>Report {{report_number}}, revision {{revision}}</w:t></w:r>
  </w:p>
</w:hdr>
