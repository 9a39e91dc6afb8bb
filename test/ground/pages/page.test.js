import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { renderPage } from '#ground/pages/page.js';
import { card, scrollsSideways, useBrowser } from '../../support/browser.js';
import { scratchFile } from '../../support/xnav.js';

const HOSTILE = '</title></script><script>alert(1)</script><img src=x onerror=alert(2)><!--';
const time = { label: 'Time (h)', min: 0, max: 10 };

function pointChart(title, series) {
  const point = { label: 'Fix', style: 'points', x: Float64Array.of(2.5), y: [10], colour: 0, ...series };
  return { kind: 'chart', title, x: time, y: { label: 'Error (km)', log: true, min: 1, max: 100 }, series: [point] };
}

/** The place in a card's plotting area that lies these shares across and down. */
async function placeIn(plot, across, down) {
  const { x, y, width, height } = await plot.locator('.u-over').boundingBox();
  return [x + across * width, y + down * height];
}

/** Whether the canvas holds the palette's first colour, a blue, at that place. */
async function isBlueAt(plot, across, down) {
  const read = (canvas, [x, y]) => {
    const { left, top } = canvas.getBoundingClientRect();
    return [...canvas.getContext('2d').getImageData(x - left, y - top, 1, 1).data];
  };
  const [red, , blue, opacity] = await plot.locator('canvas').evaluate(read, await placeIn(plot, across, down));
  return opacity > 100 && blue > red + 100;
}

describe('a page, in Chromium', () => {
  const openUrl = useBrowser();
  const open = (blocks, title = 'Test', viewport) => {
    const html = renderPage({ title, subtitle: title, sections: [{ title, blocks }] });
    return openUrl(pathToFileURL(scratchFile('page.html', html)).href, viewport);
  };

  it('draws a point where its axes say, names it under the cursor, and hides it from the legend', async () => {
    const page = await open([pointChart('One')]);
    const plot = card(page, 'One');
    expect([await isBlueAt(plot, 0.25, 0.5), await isBlueAt(plot, 0.25, 0.4)]).to.deep.equal([true, false]);
    await page.mouse.move(...(await placeIn(plot, 0.26, 0.5)));
    await plot.getByText('Error (km): 10').waitFor();
    await plot.getByRole('button', { name: 'Fix' }).click();
    expect(await isBlueAt(plot, 0.25, 0.5)).to.equal(false);
  });

  it('zooms plots with the same x axis together, and undoes it on a double click', async () => {
    const rows = [{ label: 'Row', layers: [{ label: 'On', style: 'solid', spans: [{ start: 4, end: 4.9 }] }] }];
    const page = await open([pointChart('One'), { kind: 'timeline', title: 'Two', x: time, rows }]);
    const [one, two] = [card(page, 'One'), card(page, 'Two')];
    const shares = async () => [await isBlueAt(two, 0.45, 0.5), await isBlueAt(two, 0.9, 0.5)];
    expect(await shares()).to.deep.equal([true, false]);
    await page.mouse.move(...(await placeIn(one, 0.01, 0.2)));
    await page.mouse.down();
    await page.mouse.move(...(await placeIn(one, 0.5, 0.2)), { steps: 3 });
    await page.mouse.up();
    expect(await shares()).to.deep.equal([false, true]);
    await page.mouse.dblclick(...(await placeIn(one, 0.5, 0.2)));
    expect(await shares()).to.deep.equal([true, false]);
  });

  it('shows markup as text everywhere, and fits a phone', async () => {
    const blocks = [
      { kind: 'text', text: HOSTILE, tone: 'bad' },
      { kind: 'figures', figures: [{ label: HOSTILE, value: HOSTILE }] },
      { kind: 'table', columns: [HOSTILE], rows: [[{ value: HOSTILE, colour: { pulsar: HOSTILE } }]] },
      pointChart(HOSTILE, { label: HOSTILE }),
      { ...pointChart('Empty', { y: [NaN] }), empty: HOSTILE },
    ];
    const page = await open(blocks, HOSTILE, { width: 360, height: 700 });
    expect(await page.title()).to.equal(HOSTILE);
    expect(await page.getByText(HOSTILE, { exact: true }).count()).to.equal(11);
    expect(await page.locator('img, main script').count()).to.equal(0);
    expect(await scrollsSideways(page)).to.equal(false);
  });
});
