const UNREACHABLE = 'Satchel cannot be reached. Check that it is running, and try again.'

function result(status, text) {
  let body
  try { body = JSON.parse(text) } catch { /* an empty or plain answer */ }
  if (status >= 200 && status < 300) return body
  throw Object.assign(new Error(status ? body?.message ?? text : UNREACHABLE), { status })
}

// call sends JSON and returns JSON. Its errors have a message that is fit to show, and a status.
export async function call(method, path, body) {
  const response = await fetch(path, { method, headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }).catch(() => null)
  return response ? result(response.status, await response.text()) : result(0, '')
}

// upload posts a file's bytes. It uses XMLHttpRequest, since fetch reports no progress.
export async function upload(path, file, onProgress) {
  const request = new XMLHttpRequest()
  request.upload.onprogress = (event) => onProgress(event.loaded / event.total)
  await new Promise((ended) => {
    request.onloadend = ended
    request.open('POST', path)
    request.send(file)
  })
  return result(request.status, request.responseText)
}
