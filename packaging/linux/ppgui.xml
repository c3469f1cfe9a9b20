<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-ppgui">
    <comment>ppgui project</comment>
    <comment xml:lang="id">Proyek ppgui</comment>
    <sub-class-of type="text/plain"/>
    <icon name="ppgui"/>
    <glob pattern="*.ppgui"/>
  </mime-type>
</mime-info>
