// refresh brings the elements that match up to date from the server. Each has an ID.
export async function refresh(selector) {
  const response = await fetch(location.href, { headers: { accept: 'text/html' } }).catch(() => null)
  if (!response?.ok) return
  const fresh = new DOMParser().parseFromString(await response.text(), 'text/html')
  for (const element of document.querySelectorAll(selector)) {
    const replacement = fresh.getElementById(element.id)
    if (!replacement) element.removeAttribute('data-waiting')
    else if (!replacement.isEqualNode(element)) element.replaceWith(replacement)
  }
}
