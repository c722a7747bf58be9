//go:build nograph

package graph

import "net/http"

// Built reports whether the program has Microsoft's SDK, which the build tag nograph leaves out.
const Built = false

// newAPI is never reached, since New refuses to make a client.
func newAPI(string, http.RoundTripper) api { return nil }
