package teamstest

import (
	"io"
	"maps"
	"net/http"
	"strconv"
	"time"
)

// Endpoint is one of the services that a bot calls.
type Endpoint string

// The endpoints of a [Server].
const (
	Keys       Endpoint = "keys"   // and the OpenID metadata
	Tokens     Endpoint = "tokens" // Entra's, and a managed identity's
	Connector  Endpoint = "connector"
	Downloads  Endpoint = "downloads"
	Uploads    Endpoint = "uploads"
	Graph      Endpoint = "graph"
	UserTokens Endpoint = "user tokens" // the Bot Framework's token service
)

// Fault is a way for one request to fail. The zero value lets it pass.
type Fault struct {
	// Status is answered, with RetryAfter (rounded up to seconds) if that is set.
	Status     int
	RetryAfter time.Duration
	// Cut closes the connection in place of an answer.
	Cut bool
	// Late lets the request take effect before it fails. A download is then cut halfway.
	Late bool
}

type faults struct {
	queued   map[Endpoint][]Fault
	choose   func(Endpoint) Fault
	requests map[Endpoint]int
}

// Fail makes the next requests to an endpoint fail, one for each fault.
func (s *Server) Fail(endpoint Endpoint, faults ...Fault) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.faults.queued[endpoint] = append(s.faults.queued[endpoint], faults...)
}

// FailWith lets choose decide the fate of every request that [Server.Fail] has not; nil ends that.
// It is called for one request at a time, and must not call the server's methods.
func (s *Server) FailWith(choose func(Endpoint) Fault) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.faults.choose = choose
}

// Requests counts the requests that an endpoint has had, failed ones included.
func (s *Server) Requests(endpoint Endpoint) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.faults.requests[endpoint]
}

func (f *faults) next(endpoint Endpoint) Fault {
	f.requests[endpoint]++
	if queue := f.queued[endpoint]; len(queue) > 0 {
		f.queued[endpoint] = queue[1:]
		return queue[0]
	}
	if f.choose != nil {
		return f.choose(endpoint)
	}
	return Fault{}
}

// handle routes to serve, which is called with the lock held, and applies the faults.
func (s *Server) handle(endpoint Endpoint, pattern string, serve func(r *http.Request, body []byte) response) {
	s.mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		body, err := io.ReadAll(r.Body)
		if err != nil || (endpoint == Downloads && !s.waitForRelease(r)) {
			panic(http.ErrAbortHandler) // the bot hung up, as it may when it is killed
		}
		var res response
		s.mu.Lock()
		fault := s.faults.next(endpoint)
		if fault.Late || (fault.Status == 0 && !fault.Cut) {
			res = serve(r, body)
			s.notify()
		}
		s.mu.Unlock()

		switch {
		case fault.Cut && fault.Late && endpoint == Downloads:
			res.write(w, len(res.body)/2)
			_ = http.NewResponseController(w).Flush() // the connection is about to be cut anyway
			fallthrough
		case fault.Cut:
			panic(http.ErrAbortHandler)
		case fault.Status != 0:
			res = errorResponse(fault.Status, "InjectedFault", "The test asked for this.").retryAfter(fault.RetryAfter)
		}
		res.write(w, len(res.body))
	})
}

func (res response) retryAfter(wait time.Duration) response {
	if wait > 0 {
		res.header.Set("Retry-After", strconv.Itoa(int((wait+time.Second-1)/time.Second)))
	}
	return res
}

func (res response) write(w http.ResponseWriter, length int) {
	maps.Copy(w.Header(), res.header)
	w.Header().Set("Content-Length", strconv.Itoa(len(res.body)))
	w.WriteHeader(res.status)
	_, _ = w.Write(res.body[:length]) // a bot may hang up
}
