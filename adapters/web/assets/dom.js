export const $ = (selector) => document.querySelector(selector)

// el builds an element. Strings among its children become text, never markup.
export function el(tag, properties = {}, ...children) {
  const element = document.createElement(tag)
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes('-') || name === 'class') element.setAttribute(name, value)
    else element[name] = value
  }
  element.append(...children.flat().filter((child) => child || child === 0))
  return element
}

export function formatSize(bytes) {
  const unit = Math.min(4, Math.floor(Math.log2(Math.max(bytes, 1)) / 10))
  return `${Number((bytes / 1024 ** unit).toFixed(1))} ${['B', 'KB', 'MB', 'GB', 'TB'][unit]}`
}
