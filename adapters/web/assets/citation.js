import { $, el } from './dom.js'

function openPassage({ appearance: { name, abstract = '', text } }) {
  const passage = text ? JSON.parse(text).body[0].inlines[0].text : abstract
  const quote = abstract.replace(/^…|…$/g, '')
  const at = quote ? passage.replace(/\s/g, ' ').indexOf(quote) : -1
  const parts = at < 0 ? [passage] : [passage.slice(0, at), el('mark', {}, passage.substr(at, quote.length)), passage.slice(at + quote.length)]
  $('#passage h2').textContent = name
  $('#passage p').replaceChildren(...parts)
  $('#passage').showModal()
}

export const sourceButton = (citation) =>
  el('button', { onclick: () => openPassage(citation) }, `${citation.position}. `, el('bdi', {}, citation.appearance.name))

// linkMarkers turns each [1] in the text into a button that opens its passage.
export function linkMarkers(root, citations) {
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT)
  const nodes = []
  while (walker.nextNode()) nodes.push(walker.currentNode)
  for (const node of nodes.filter((node) => !node.parentElement.closest('code'))) {
    node.replaceWith(...node.data.split(/(\[\d+\])/).map((part) => {
      const citation = citations.find(({ position }) => part === `[${position}]`)
      if (!citation) return part
      const label = `Source ${citation.position}: ${citation.appearance.name}`
      return el('button', { class: 'marker', title: label, 'aria-label': label, onclick: () => openPassage(citation) }, citation.position)
    }))
  }
}
