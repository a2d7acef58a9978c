import { HTTP_PORT } from "../runtime/live/control/address.js";
import { GENERATED_NOTE } from "./files.js";
import { RUNS_FOLDER, TOKEN_FILE, TOKEN_FOLDER } from "./workloads.js";

const BASE_IMAGE = "node:24.18.0-trixie-slim";
export const APP_FOLDER = "/app";
/** The base image's user `node`. Kubernetes can only tell from a number that it is not root. */
export const IMAGE_USER_ID = 1000;

const NPM_FLAGS = "--ignore-scripts --no-audit --no-fund --loglevel=error";
const HEALTH_CHECK = `http.get('http://127.0.0.1:${HTTP_PORT}/healthz', (r) => process.exit(r.statusCode === 200 ? 0 : 1))`;

/** The steps leave the package in /package, readable by all even if a strict umask made it private. */
function dockerfile(buildSteps: string): string {
  return `${GENERATED_NOTE}FROM ${BASE_IMAGE} AS build
WORKDIR ${APP_FOLDER}
COPY package.json package-lock.json ./
${buildSteps}

FROM ${BASE_IMAGE}
ENV NODE_ENV=production STORMBED_TOKEN_FILE=${TOKEN_FILE}
# A new volume takes its owner from the folder that it is mounted on.
RUN mkdir -p ${RUNS_FOLDER} ${TOKEN_FOLDER} /targets && chown node:node ${RUNS_FOLDER} ${TOKEN_FOLDER} /targets
COPY --from=build ${APP_FOLDER}/node_modules ${APP_FOLDER}/node_modules
COPY --from=build /package ${APP_FOLDER}
USER ${IMAGE_USER_ID}:${IMAGE_USER_ID}
# The conductor writes to runs/ in its working directory.
WORKDIR /
HEALTHCHECK --interval=20s --timeout=5s --start-period=20s CMD ["node", "-e", "${HEALTH_CHECK}"]
ENTRYPOINT ["node", "${APP_FOLDER}/dist/cli/main.js"]
CMD ["--help"]
`;
}

/** Builds the image from a checkout. */
export const sourceDockerfile = dockerfile(
  `RUN npm ci ${NPM_FLAGS}
COPY . .
RUN node scripts/build.js && npm prune --omit=dev ${NPM_FLAGS} \\
  && mkdir /package && cp -r package.json dist proto scenarios /package && chmod -R a+rX /package`,
);

/** Builds it from a copy of the built package, with a scenario inside. */
export const packageDockerfile = dockerfile(
  `RUN npm ci --omit=dev ${NPM_FLAGS}
COPY . /package
RUN chmod -R a+rX /package`,
);
