import { Contents } from '../../export/html/contents';
import { element } from './dom';

const lists = (): HTMLElement[] => [...document.querySelectorAll<HTMLElement>('.contents')];

/** Adds the tables and figures that have an entry, each after the heading under which it stands. */
function listExhibits(list: Element): void {
  const lines = new Map([...list.querySelectorAll('a')].map((link) => [link.getAttribute('href'), link.parentElement]));
  let previous: Element | undefined;
  let count = 0;
  for (const found of document.querySelectorAll<HTMLElement>('main :is(.anchor, [data-entry])')) {
    const { entry } = found.dataset;
    if (entry === undefined) previous = lines.get(`#${found.id}`) ?? previous;
    else if (entry !== previous?.textContent) {
      found.id = `exhibit-${++count}`;
      const line = element('li', { class: 'exhibit' }, element('a', { href: `#${found.id}`, title: entry }, entry));
      if (previous) previous.after(line);
      else list.prepend(line);
      previous = line;
    }
  }
}

/** Makes the table of contents again, after the headings or the outputs may have changed. */
export function refreshContents(): void {
  const contents = new Contents();
  for (const heading of document.querySelectorAll('.cells :is(h1, h2, h3)')) {
    heading.querySelector('.anchor')?.remove();
    heading.innerHTML = contents.add(Number(heading.tagName[1]), heading.innerHTML);
  }
  for (const place of lists()) {
    place.querySelector('ol')?.remove();
    place.insertAdjacentHTML('beforeend', contents.list() || '<ol></ol>');
    listExhibits(place.lastElementChild as Element);
    place.hidden = place.querySelector('li') === null;
  }
  markCurrentSection();
}

/** Marks in the table of contents the section that the reader has reached. */
export function markCurrentSection(): void {
  const isReached = (link: HTMLElement): boolean => {
    const anchor = document.getElementById(link.getAttribute('href')?.slice(1) ?? '');
    return anchor !== null && anchor.getBoundingClientRect().top < innerHeight / 4;
  };
  for (const place of lists()) {
    const links = [...place.querySelectorAll('a')];
    const current = links.findLast(isReached);
    for (const link of links) link.ariaCurrent = link === current ? 'location' : null;
  }
}
