- id: ifcj-lint
  name: ifcj lint
  description: Check IFC and ifcJSON models.
  entry: ifcj lint --skip-other-json
  language: python
  files: (?i)\.(ifc|ifczip|ifcjson|json|ndjson)(\.gz)?$
  require_serial: true
