// Writes the public API's reports in api/. With --check it changes nothing, and fails if they are out of date.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { installDependencies, root, runTool } from "./project.mjs";

installDependencies();
const { CompilerState, Extractor, ExtractorConfig } = await import("@microsoft/api-extractor");
const isCheck = process.argv.includes("--check");

// Below the checkout, so that the declarations find its packages.
mkdirSync(join(root, ".cache"), { recursive: true });
const folder = mkdtempSync(join(root, ".cache", "api-"));
cpSync(join(root, "package.json"), join(folder, "package.json"));
runTool("typescript/bin/tsc", ["--project", "tsconfig.build.json", "--outDir", join(folder, "dist/types")]);

/** @type {[string, { types?: string }][]} */
const entries = Object.entries(JSON.parse(readFileSync(join(root, "package.json"), "utf8")).exports);
const typed = entries.flatMap(([name, { types }]) =>
  types ? { name: name.slice(2) || "index", types: join(folder, types) } : [],
);
const compilerOptions = {
  module: "ESNext",
  moduleResolution: "bundler",
  target: "ES2022",
  strict: true,
  skipLibCheck: true,
};
const configs = typed.map(({ name, types }) =>
  ExtractorConfig.prepare({
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: types,
      newlineKind: "lf",
      compiler: { overrideTsconfig: { compilerOptions, files: typed.map((entry) => entry.types) } },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: join(root, "api"),
        reportTempFolder: join(folder, "reports"),
        // A type that is reached through an export is public too, though it has no name of its own.
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: { default: { logLevel: /** @type {never} */ ("none") } } },
    },
    configObjectFullPath: undefined,
    packageJsonFullPath: join(folder, "package.json"),
  }),
);
const compilerState = CompilerState.create(configs[0]);
mkdirSync(join(root, "api"), { recursive: true });
const changed = configs.flatMap((config, i) => {
  const messageCallback = (/** @type {{ handled: boolean }} */ message) =>
    void Object.assign(message, { handled: true });
  const { apiReportChanged } = Extractor.invoke(config, { compilerState, localBuild: !isCheck, messageCallback });
  return apiReportChanged ? typed[i].name : [];
});
rmSync(folder, { recursive: true });
if (changed.length > 0) console.log(`The public API has changed in: ${changed.join(", ")}.`);
if (changed.length > 0 && isCheck) {
  console.log("Run `npm run api`, and see in the diff of api/ that every released program still works.");
  process.exit(1);
}
