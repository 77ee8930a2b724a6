- id: ifcj-lint
  name: ifcj lint
  description: Check IFC and ifcJSON models.
  entry: ifcj lint
  language: python
  files: (?i)\.(ifc|ifczip|ifcjson|ifc\.json)(\.gz)?$
  require_serial: true
