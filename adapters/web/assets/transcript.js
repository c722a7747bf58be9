// The conversation, kept in this browser and shared by its tabs.
const KEY = 'satchel.transcript'
const KEPT = 200

let messages = load()
let listener = () => {}

function load() {
  try { return JSON.parse(localStorage.getItem(KEY)) ?? [] } catch { return [] }
}

function save() {
  messages = messages.slice(-KEPT)
  try { localStorage.setItem(KEY, JSON.stringify(messages)) } catch { /* storage is full or off: the page still works */ }
  listener(messages)
}

addEventListener('storage', (event) => {
  if (event.key === KEY) listener((messages = load()))
})

export function watch(onChange) {
  (listener = onChange)(messages)
}

export const isEmpty = () => messages.length === 0
export const find = (id) => messages.find((message) => message.id === id)

// put adds a message, or changes the given fields of the one that has its id.
export function put(id, fields) {
  if (find(id)) Object.assign(find(id), fields)
  else messages.push({ id, ...fields })
  save()
}

export function remove(id) {
  messages = messages.filter((message) => message.id !== id)
  save()
}

export function clear() {
  messages = []
  save()
}
