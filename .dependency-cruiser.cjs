// A layer may import only the layers before it in this list.
const layers =
  "kernel protocol nodes schemes scenario results runtime run studies papers deploy cli".split(" ");

module.exports = {
  forbidden: [
    ...layers.slice(0, -1).map((layer, index) => ({
      name: `${layer}-imports-a-later-layer`,
      severity: "error",
      from: { path: `^src/${layer}/` },
      to: { path: `^src/(index\\.ts|(${layers.slice(index + 1).join("|")})/)` },
    })),
    {
      name: "nodes-share-nothing",
      severity: "error",
      from: { path: "^src/nodes/(ue|enb|mme|shield|back-end|app-server|control)/" },
      to: {
        path: "^src/nodes/(ue|enb|mme|shield|back-end|app-server|control)/",
        pathNot: "^src/nodes/$1/",
      },
    },
    {
      name: "nodes-import-no-codec",
      severity: "error",
      from: { path: "^src/nodes/", pathNot: "^src/nodes/create-node\\.ts$" },
      to: { path: "^src/protocol/(protobuf/|s1ap/|nas/|binary/|generated/|wires\\.ts)" },
    },
    {
      name: "schemes-import-only-what-a-users-scheme-can",
      severity: "error",
      from: { path: "^src/schemes/", pathNot: "^src/schemes/(api|payloads)\\.ts$" },
      to: { path: "^src/", pathNot: "^src/schemes/" },
    },
    {
      name: "payloads-import-only-generated-code",
      severity: "error",
      from: { path: "^src/schemes/payloads\\.ts$" },
      to: { path: "^src/", pathNot: "/generated/" },
    },
    {
      name: "no-cycle-at-run-time",
      severity: "error",
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } },
    },
    {
      name: "no-dev-dependency-in-the-product",
      severity: "error",
      from: { path: "^src/" },
      to: { dependencyTypes: ["npm-dev"], dependencyTypesNot: ["type-only"] },
    },
  ],
  options: {
    doNotFollow: { path: "node_modules|generated" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: {
      exportsFields: ["exports"],
      conditionNames: ["import", "require", "node", "default"],
    },
  },
};
