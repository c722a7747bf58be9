// Wires the chat page: the log, the composer, and dropping and pasting files.
import { install, listen, say } from './client.js'
import { $ } from './dom.js'
import { drawMessage } from './message.js'
import * as transcript from './transcript.js'

const main = $('main'), log = $('#log'), text = $('#text')

// Only changed messages are drawn again, which keeps focus and spares screen readers.
let drawn = new Map()
transcript.watch((messages) => {
  const following = main.scrollHeight - main.scrollTop - main.clientHeight < 120
  const hadFocus = log.contains(document.activeElement)
  const before = drawn
  drawn = new Map(messages.map((message) => {
    const json = JSON.stringify(message), old = before.get(message.id)
    if (old?.json === json) return [message.id, old]
    const element = drawMessage(message)
    if (old) old.element.replaceWith(element)
    else log.append(element)
    return [message.id, { json, element }]
  }))
  for (const [id, { element }] of before) if (!drawn.has(id)) element.remove()
  if (hadFocus && !log.contains(document.activeElement)) text.focus({ preventScroll: true })
  const last = messages.at(-1)
  if (following || last && !before.has(last.id)) main.scrollTop = main.scrollHeight
})

function send(files = []) {
  if (text.value.trim() || files.length) say(text.value.trim(), [...files])
  text.value = ''
  text.focus()
}

$('#composer').addEventListener('submit', (event) => {
  event.preventDefault()
  send()
})
text.addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return
  event.preventDefault()
  send()
})
text.addEventListener('paste', (event) => {
  // Text copied from Office comes with a picture of itself.
  if (event.clipboardData.files.length === 0 || event.clipboardData.getData('text/plain')) return
  event.preventDefault()
  send(event.clipboardData.files)
})
$('#attach').addEventListener('click', () => $('#picker').click())
$('#picker').addEventListener('change', ({ target }) => {
  send(target.files)
  target.value = ''
})
$('#clear').addEventListener('click', transcript.clear)

addEventListener('dragover', (event) => {
  if (!event.dataTransfer.types.includes('Files')) return
  event.preventDefault()
  $('#drop').hidden = false
})
addEventListener('dragleave', (event) => { $('#drop').hidden ||= !event.relatedTarget })
addEventListener('drop', (event) => {
  $('#drop').hidden = true
  if (event.dataTransfer.files.length === 0) return
  event.preventDefault()
  send(event.dataTransfer.files)
})

let statusTimer
listen({
  onReachable: (reachable) => { $('#offline').hidden = reachable },
  onStatus(line) {
    $('#typing').textContent = line
    clearTimeout(statusTimer)
    statusTimer = setTimeout(() => { $('#typing').textContent = '' }, 8000)
  },
})
if (transcript.isEmpty()) install()
