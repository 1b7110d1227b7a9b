// Keeps a visitor's analyses in their own browser. dashboard/keeping.py gives the orders.
const TAB = "rankgas", channel = new BroadcastChannel("rankgas");
let queue = Promise.resolve(), reply = () => {};
let visit = null, written = "", forgotten = "", held = null;

const done = request => new Promise((resolve, reject) => {
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

// One transaction, so that a failure leaves what was kept before.
async function withStores(mode, work) {
  const opening = indexedDB.open("rankgas", 1);
  opening.onupgradeneeded = () => {
    opening.result.createObjectStore("analyses", {keyPath: "id"});
    opening.result.createObjectStore("files");
  };
  const base = await done(opening), transaction = base.transaction(["analyses", "files"], mode);
  const finished = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  const working = work(transaction.objectStore("analyses"), transaction.objectStore("files"));
  try {
    return (await Promise.all([working, finished]))[0];
  } finally {
    base.close();
  }
}

// What this tab was showing, which outlasts a reload: {id}, or {lost} for a file that could not be kept.
function ofTab(value) {
  try {
    if (value) sessionStorage.setItem(TAB, JSON.stringify(value));
    return JSON.parse(sessionStorage.getItem(TAB)) ?? {};
  } catch {
    return {};
  }
}

const newestFirst = async analyses => (await done(analyses.getAll())).sort((a, b) => b.since - a.since);

const fetchOne = order => withStores("readwrite", async (analyses, files) => {
  const all = await newestFirst(analyses), tab = order.id ? {id: order.id} : ofTab();
  if (tab.lost) return {lost: tab.lost};
  const own = all.find(record => record.id === tab.id);
  const record = own ?? (order.id ? null : all.find(other => !order.origin || other.origins?.includes(order.origin)));
  if (!record) return {};
  if (order.id && record.is_read) analyses.put(Object.assign(record, {since: Date.now()}));
  const contents = await Promise.all(record.digests.map(async digest => [digest, await done(files.get(digest))]));
  held = record;
  return {document: record.document, origins: record.origins, files: Object.fromEntries(contents), own: Boolean(own)};
});

const write = ({files: sent, replaces, ...record}) => withStores("readwrite", async (analyses, files) => {
  const present = new Set(await done(files.getAllKeys()));
  const missing = record.digests.filter(digest => !present.has(digest) && !sent[digest]);
  if (missing.length) return missing;
  for (const [digest, content] of Object.entries(sent)) files.put(content, digest);
  // The date is that of the data, so a tab that was left open cannot push a newer result aside.
  record.since = record.is_read ? (held?.id === record.id && held.since) || Date.now() : 0;
  if (replaces) analyses.delete(replaces);
  analyses.put(record);
  const used = new Set((await done(analyses.getAll())).flatMap(other => other.digests));
  for (const digest of present) if (!used.has(digest)) files.delete(digest);
  held = record;
  return [];
});

async function keep(order) {
  if (order.document === written) return;
  const missing = await write(order);
  if (missing.length) return reply("missing", missing);
  written = order.document;
  ofTab({id: order.id});
}

async function listOthers({keep: current, shelf}) {
  const all = await withStores("readonly", newestFirst);
  const others = all.filter(record => record.id !== current?.id && /^\w{64}$/.test(record.id)).slice(0, 100).map(record => ({
    id: record.id, name: record.name, about: record.about,
    is_ahead: Boolean(current && record.is_revised && record.origins[0] === current.origins[0]
      && (!current.is_revised || record.since > held?.since)),
  }));
  if (String(others.map(other => [other.id, other.is_ahead])) !== String(shelf)) reply("shelf", others);
}

function letGo() {
  [written, held] = ["", null];
  ofTab({});
}

async function obey(orders) {
  if (orders.visit !== visit) [visit, written] = [orders.visit, ""];
  if (orders.forget) {
    if (orders.forget !== forgotten) {
      letGo();
      await withStores("readwrite", async (analyses, files) => [analyses.clear(), files.clear()]);
      channel.postMessage("forgotten");
      forgotten = orders.forget;
    }
    return reply("forgot", true);
  }
  if (orders.fetch) {
    written = "";
    return reply("found", await fetchOne(orders.fetch));
  }
  if (orders.keep) {
    await keep(orders.keep);
  } else {
    written = "";
    ofTab({lost: orders.lost});
  }
  await listOthers(orders);
}

channel.onmessage = () => {
  letGo();
  reply("elsewhere", true);
};

export default function ({data, setTriggerValue}) {
  reply = setTriggerValue;
  queue = queue.then(() => obey(data)).catch(() => {
    if (data.keep) ofTab({lost: data.keep.name});
    if (data.fetch) reply("found", {lost: ofTab().lost, refused: true});
    else if (data.keep || data.forget) reply("refused", true);
  }).then(() => {
    document.documentElement.dataset.kept = written ? data.keep?.id ?? "" : "";
  });
}
