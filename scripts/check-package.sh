#!/usr/bin/env bash
# The packed package must work outside the checkout, with its run-time dependencies alone.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
project=$(mktemp -d)
trap 'rm -rf "$project"' EXIT

package=$project/node_modules/skerry
mkdir -p "$package"
tar -xzf "$project/$(cd "$root" && npm pack --silent --pack-destination "$project")" -C "$package" --strip-components 1
# Linked, not installed, to save compiling SQLite again.
for name in $(node -p "Object.keys(require('$package/package.json').dependencies).join(' ')"); do
  mkdir -p "$(dirname "$project/node_modules/$name")"
  ln -s "$root/node_modules/$name" "$project/node_modules/$name"
done

cd "$project"
cat > use.mts <<'PROGRAM'
import { build, openNesting } from 'skerry';
import { polygonKernel } from 'skerry/geometry';

const inputs = 'node_modules/skerry/data-samples/great-lakes/great-lakes.shp';
const { regions } = await build({ inputs, output: 'lakes.gpkg' });
const place = openNesting('lakes.gpkg').locate(-87, 44);
const corners = polygonKernel([[0, 0], [1, 0], [0, 1]]).length;
if (regions !== 392 || place.class !== 'water' || corners !== 3) throw new Error('the package gives wrong answers');
PROGRAM
node "$root/node_modules/typescript/bin/tsc" --strict --module nodenext --target es2022 use.mts
node use.mjs
"$package/dist/cli/main.js" report lakes.gpkg -o lakes.html
