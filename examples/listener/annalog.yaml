plugins: [./audit-trail.js]
table.catalog-modification.listeners: [audit-trail]
annalog.listeners.audit-trail:
  file: audit-trail.jsonl
