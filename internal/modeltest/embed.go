package modeltest

import (
	"cmp"
	"encoding/json"
	"hash/crc32"
	"net/http"
	"slices"
	"strings"
	"unicode"
)

// OpenAI's published limits.
const (
	mostInputs        = 2048
	mostInputTokens   = 8192
	mostRequestTokens = 300_000
)

// Synonyms makes lower-case words embed alike, so that a test can find by meaning what it could not find by text.
func (s *Server) Synonyms(words ...string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, word := range words {
		s.synonyms[word] = words[0]
	}
}

// Embedded returns every text that was embedded.
func (s *Server) Embedded() []string { return snapshot(s, &s.embedded) }

func (s *Server) embed(w http.ResponseWriter, r request, _ Fault) *refusal {
	switch {
	case !strings.HasPrefix(r.Model, EmbeddingModel):
		return noSuchModel
	case len(r.Input) == 0 || len(r.Input) > mostInputs || slices.Contains(r.Input, ""):
		return invalid("input is empty, has an empty string, or has too many")
	case slices.ContainsFunc(r.Input, func(text string) bool { return tokens(text) > mostInputTokens }):
		return &refusal{http.StatusBadRequest, "context_length_exceeded", "an input is too long"}
	case tokens(strings.Join(r.Input, "")) > mostRequestTokens:
		return &refusal{http.StatusBadRequest, "max_tokens_per_request", "the inputs are too long together"}
	}
	type item struct {
		Index     int       `json:"index"`
		Embedding []float32 `json:"embedding"`
	}
	var items []item
	s.mu.Lock()
	s.embedded = append(s.embedded, r.Input...)
	for i, text := range slices.Backward(r.Input) { // only the index says which is which
		items = append(items, item{i, s.countWords(r.Model, text)})
	}
	s.mu.Unlock()
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(map[string][]item{"data": items})
	return nil
}

func (s *Server) countWords(model, text string) []float32 {
	counts := make([]float32, Dimensions)
	for word := range strings.FieldsFuncSeq(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		counts[crc32.ChecksumIEEE([]byte(model+cmp.Or(s.synonyms[word], word)))%Dimensions]++
	}
	return counts
}
