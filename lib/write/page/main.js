// Adds the map and the tables to the page.
import { countTable, orderTable, withRanks, withShareOfTarget, withShortfall } from './derived.js';
import { element, elementById } from './dom.js';
import { ExchangeView } from './exchange.js';
import { Hours } from './hours.js';
import { MapPanel } from './map_panel.js';
import { Network } from './network.js';
import { rankingSections } from './sections.js';
import { Table } from './table.js';

/**
 * @param {Network} network
 * @param {Map<string, Table>} tables
 * @param {Hours} hours
 * @returns {import('./sections.js').Page}
 */
function showNetwork(network, tables, hours) {
    const lead = elementById('lead');
    const panel = network.strokes.length > 0 ? new MapPanel(network, tables.get('select_bands')) : undefined;
    const [demands, routes] = [tables.get('demands'), tables.get('routes')];
    const exchanges = network.isTelephone && demands && routes ?
        new ExchangeView(network, { demands, routes }, panel) : undefined;
    if (exchanges) lead.append(exchanges.root);
    else if (panel) lead.append(element('section', { class: 'unbroken' }, panel.root));
    if (!panel) lead.append(element('p', {}, 'There is no map, since the nodes have no coordinates x and y.'));
    const view = exchanges || panel;
    if (view) hours.listeners.push(() => view.refresh());
    return { tables, hours, network, panel, exchanges };
}

function showResult() {
    /** @type {import('./table.js').PageData} */
    const data = JSON.parse(elementById('data').textContent || '');
    const tables = new Map(data.tables.map((source) => [source.name, new Table(source)]));
    const [demands, failures] = [tables.get('demands'), tables.get('failures')];
    if (demands && demands.has('loss')) tables.set('demands', withShareOfTarget(demands));
    if (demands && demands.has('carried')) tables.set('demands', withShortfall(demands));
    if (failures && failures.has('objective')) tables.set('failures', withRanks(failures, data.isMaximised));
    const hours = new Hours(tables, data.hour);
    const links = tables.get('links');
    const network = links && new Network(links, data);
    if (links && demands && demands.has('loss')) tables.set('order', orderTable(links));
    if (network && network.hasCounts) tables.set('counts', countTable(network));
    const page = network ? showNetwork(network, tables, hours) : { tables, hours };
    elementById('lead').before(hours.root);
    elementById('tables').append(...rankingSections(page, data.dataCost));
    hours.apply();
}

showResult();
