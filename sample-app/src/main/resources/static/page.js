const form = document.querySelector('form');
const fields = form.elements;
const STATUS = {WAITING: 'Waiting', UNDER_WAY: 'Under way', MATCH: 'Identical', MISMATCH: 'Different', FAILED: 'Failed'};
const WAY = {
  UNTOUCHED: 'It fits in one message, so it was sent untouched.',
  ONE_MESSAGE: 'Once packed, it fits in one message.',
  CHUNKS: 'It was chopped, and stitched before the listener ran.',
  OBJECT: 'It went through the bucket, with one small message on the queue.',
};
const ROUTE = {sqs: 'SQS', fifo: 'SQS FIFO', jms: 'JMS', bucket: 'SQS and S3'};

// The server carries one parcel at a time, so the page sends them in turn and /progress is about the one it awaits.
let turn = Promise.resolve();

form.addEventListener('submit', event => {
  event.preventDefault();
  const name = `${fields.size.value} MB of ${fields.kind.selectedOptions[0].text}`;
  enqueue(name, `/${fields.kind.value}`, {size: `${fields.size.valueAsNumber}MB`});
});
fields.file.addEventListener('change', () => {
  sendFiles(fields.file.files);
  fields.file.value = '';
});
for (const type of ['dragover', 'dragleave', 'drop']) {
  document.addEventListener(type, event => {
    event.preventDefault();
    document.body.classList.toggle('dragging', type === 'dragover');
    if (type === 'drop') sendFiles(event.dataTransfer.files);
  });
}

function sendFiles(files) {
  for (const file of files) enqueue(file.name, '', {name: file.name}, file);
}

function enqueue(name, path, parameters, body) {
  const card = document.querySelector('template').content.firstElementChild.cloneNode(true);
  put(card, {name, route: ROUTE[fields.queue.value] + (fields.encrypt.checked ? ', encrypted' : '')});
  show(card, {status: 'WAITING'});
  document.querySelector('#transfers').prepend(card);
  const query = new URLSearchParams({...parameters, failOnce: fields.failOnce.checked, encrypt: fields.encrypt.checked});
  const url = `send/${fields.queue.value}${path}?${query}`;
  turn = turn.then(() => send(card, url, body));
}

async function send(card, url, body) {
  let done = false;
  const watch = async () => {
    const [report] = await fetch('progress').then(reply => reply.json()).catch(() => []);
    if (done) return;
    if (report?.status === 'UNDER_WAY') show(card, report);
    setTimeout(watch, 60);
  };
  watch();
  try {
    const reply = await fetch(url, {method: 'POST', body, headers: {'Content-Type': 'application/octet-stream'}});
    const report = await reply.json();
    show(card, report.id ? report : {status: 'FAILED', error: report.detail ?? report.error});
  } catch {
    show(card, {status: 'FAILED', error: 'Nothing was sent: the sample has stopped, or that is not a readable file.'});
  } finally {
    done = true;
  }
}

function show(card, report) {
  card.dataset.status = report.status;
  put(card, {status: STATUS[report.status], note: note(report)});
  card.querySelector('dl').hidden = !report.id;
  card.querySelector('progress').value = report.percent ?? 0;
  if (!report.id) return;

  const total = report.chunks || report.chunksArrived;
  const arrived = Math.min(total, report.chunksArrived);
  const strip = card.querySelector('.chunks');
  while (strip.children.length < total) strip.append(document.createElement('i'));
  [...strip.children].forEach((cell, index) => cell.classList.toggle('arrived', index < arrived));
  const share = report.chunks && report.size ? ` (${Math.round(100 * report.wireSize / report.size) || '<1'}%)` : '';
  put(card, {
    size: bytes(report.size),
    wire: report.wireSize ? bytes(report.wireSize) + share : '…',
    count: report.way === 'OBJECT' ? 'one object'
      : report.chunks ? `${arrived} of ${total}` : report.status === 'UNDER_WAY' ? `${arrived} so far` : 'none',
    time: `${(report.millis / 1000).toFixed(2)} s`,
    sent: report.sentSha256 ?? '…',
    received: report.receivedSha256 ?? '…',
  });
}

function note({error, status, deliveries, way}) {
  if (error) return error;
  if (deliveries > 1) return `The listener was called ${deliveries} times, with the whole payload each time.`;
  if (status === 'UNDER_WAY' && deliveries) return 'The listener failed. Waiting for the broker to redeliver.';
  return status === 'MATCH' ? WAY[way] : '';
}

// Names and errors are only ever text.
function put(card, texts) {
  for (const [name, text] of Object.entries(texts)) card.querySelector(`.${name}`).textContent = text;
}

function bytes(count) {
  if (count < 1024) return `${count} B`;
  return count < 1024 ** 2 ? `${(count / 1024).toFixed(1)} KB` : `${(count / 1024 ** 2).toFixed(1)} MB`;
}
