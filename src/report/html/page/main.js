/** Links the map, the tree, the search and the card: a region chosen in one is shown in all. */
import { showDetails } from './details.js';
import { createMap } from './map.js';
import { linkRegions } from './regions.js';
import { createSearch } from './search.js';
import { TreeView } from './tree.js';

function start(data) {
  const regions = linkRegions(data.regions);
  const select = (region) => {
    map.highlight(region);
    tree.select(region);
    showDetails(region, data, goTo);
  };
  const goTo = (region, box = region.box) => {
    map.reveal(box);
    select(region);
  };
  const map = createMap(data, regions, select);
  const tree = new TreeView(data, regions, goTo);
  createSearch(data, regions, goTo);

  document.addEventListener('keydown', ({ key, target }) => {
    if (key === 'Escape' && target.id !== 'search') select(undefined);
  });
  document.addEventListener('click', ({ target }) => {
    const problem = target.closest('button')?.dataset.problem;
    if (!problem) return;
    map.showProblem(Number(problem));
    scrollTo(0, 0);
  });
}

start(JSON.parse(document.getElementById('report-data').textContent));
