// The import table of docs/architecture.md. Specs may import what they need.
const MAY_IMPORT = {
  'libs/domain': [],
  'libs/pacing': ['libs/domain'],
  'libs/events': ['libs/domain', 'libs/pacing'],
  'libs/sql': ['libs/domain'],
  'libs/kafka': ['libs/domain'],
  'libs/catalogs': ['libs/domain', 'libs/kafka'],
  'libs/session': ['libs/domain', 'libs/sql', 'libs/catalogs'],
  'libs/lineage': ['libs/domain', 'libs/sql', 'libs/catalogs'],
  'libs/planning': ['libs/domain', 'libs/sql', 'libs/catalogs', 'libs/session', 'libs/lineage'],
  'libs/listeners': ['libs/domain', 'libs/events', 'libs/sql', 'libs/lineage'],
  'libs/client': ['libs/domain'],
  'libs/sdk': ['libs/domain', 'libs/sql', 'libs/catalogs', 'libs/session', 'libs/client', 'libs/testing'],
  'libs/testing': ['libs/domain'],
  'libs/server': ['libs/domain'],
  'libs/api': ['libs/domain', 'libs/pacing', 'libs/sql', 'libs/server'],
  'apps/command': ['libs'],
  'apps/query': ['libs'],
  'apps/gateway': ['libs'],
  'apps/relay': ['libs'],
  'apps/console': ['libs/domain', 'libs/sql', 'libs/client'],
  'apps/cli': ['apps', 'libs'],
};

const folders = (names) => names.map((name) => `^${name}/`);

module.exports = {
  forbidden: [
    ...Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
      name: `imports-of-${folder}`,
      severity: 'error',
      from: { path: `^${folder}/` },
      to: { path: '^(apps|libs|test)/', pathNot: folders([folder, ...allowed]) },
    })),
    {
      name: 'folder-missing-from-the-table',
      severity: 'error',
      from: { path: '^(apps|libs)/', pathNot: folders(Object.keys(MAY_IMPORT)) },
      to: {},
    },
    {
      name: 'domain-has-no-framework-and-no-io',
      severity: 'error',
      from: { path: '^libs/domain/' },
      to: { pathNot: ['^libs/domain/', 'node_modules/(immutable|fastest-levenshtein|re2js)/'] },
    },
    {
      name: 'client-runs-in-a-browser',
      severity: 'error',
      from: { path: '^libs/client/' },
      to: { dependencyTypes: ['core'] },
    },
    {
      name: 'only-through-the-index',
      severity: 'error',
      from: { path: '^((?:apps|libs)/[^/]+)/' },
      to: { path: '^(apps|libs)/', pathNot: ['^$1/', '^(apps|libs)/[^/]+/src/index\\.ts$'] },
    },
    { name: 'no-import-cycles', severity: 'error', from: {}, to: { circular: true } },
    { name: 'unresolved', severity: 'error', from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    exclude: '\\.spec\\.ts$',
    doNotFollow: 'node_modules',
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['annalog-source', 'import', 'require', 'node', 'default'],
    },
  },
};
