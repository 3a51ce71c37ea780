/** The card that describes the selected region. */
import { areaText, countText, element, swatch } from './labels.js';
import { ancestorsOf } from './regions.js';

const MOST_ANCESTORS = 5;

export function showDetails(region, data, onChoose) {
  const card = document.getElementById('details');
  const hadFocus = card.contains(document.activeElement);
  card.replaceChildren(...(region ? describe(region, data, onChoose) : []));
  if (hadFocus) card.focus();
}

function describe(region, data, onChoose) {
  const fact = (name, value) => [element('dt', '', name), element('dd', '', value)];
  const leftOut = region.childCount - region.children.length;
  const ancestors = ancestorsOf(region).reverse();
  const links = ancestors.slice(0, MOST_ANCESTORS).map((ancestor) => {
    const button = element('button', 'link', ancestor.label);
    button.addEventListener('click', () => onChoose(ancestor));
    return element('li', '', ancestor.water ? 'in ' : 'on ', button);
  });
  if (ancestors.length > links.length) {
    links.push(element('li', '', `and ${countText(ancestors.length - links.length)} more`));
  }
  return [
    element('h2', '', swatch(region, data), element('bdi', '', region.label)),
    element('ol', '', ...links),
    element(
      'dl',
      '',
      ...fact('Region', `#${region.id}`),
      ...fact('Depth', countText(region.depth)),
      ...fact(region.water ? 'Water' : 'Land', areaText(region.area, data)),
      ...(region.childCount > 0
        ? [
            ...fact(region.water ? 'With its islands' : 'With its lakes', areaText(region.grossArea, data)),
            ...fact(region.water ? 'Islands' : 'Lakes', countText(region.childCount)),
          ]
        : []),
      ...(region.descendantCount > region.childCount
        ? fact('Inside, at any depth', countText(region.descendantCount))
        : []),
    ),
    leftOut > 0
      ? element('p', '', `${countText(leftOut)} not drawn. Report on it alone with --root ${region.id}.`)
      : '',
  ];
}
