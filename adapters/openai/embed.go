package openai

import (
	"cmp"
	"context"
	"slices"
	"strings"

	goopenai "github.com/sashabaranov/go-openai"

	"github.com/satchel/satchel/rag"
)

// OpenAI takes 2,048 inputs of 8,192 tokens each and 300,000 tokens in all.
// A token is a byte at least, so counting bytes is safe with any tokeniser.
const (
	batchInputs = 2048
	inputBytes  = 8000
	batchBytes  = 290_000
)

// An Embedder is a [rag.Embedder].
type Embedder struct {
	client *Client
	model  string
}

// Embedder returns the service's embedding model of that name.
func (c *Client) Embedder(model string) *Embedder { return &Embedder{c, model} }

// Model returns the model's name.
func (e *Embedder) Model() string { return e.model }

// Embed returns a vector for each text, in as many requests as the service's limits call for.
// Only the start of a very long text counts.
func (e *Embedder) Embed(ctx context.Context, texts []string) ([][]float32, error) {
	vectors := make([][]float32, 0, len(texts))
	for len(vectors) < len(texts) {
		batch, err := e.request(ctx, firstBatch(texts[len(vectors):]))
		if err != nil {
			return nil, err
		}
		vectors = append(vectors, batch...)
	}
	return vectors, nil
}

func firstBatch(texts []string) (batch []string) {
	size := 0
	for _, text := range texts[:min(len(texts), batchInputs)] {
		text = cmp.Or(strings.ToValidUTF8(text[:min(len(text), inputBytes)], ""), " ") // an empty input is refused
		if size += len(text); size > batchBytes {
			break
		}
		batch = append(batch, text)
	}
	return batch
}

func (e *Embedder) request(ctx context.Context, batch []string) ([][]float32, error) {
	ctx, cancel := context.WithTimeout(ctx, e.client.timeout)
	defer cancel()
	response, err := e.client.api.CreateEmbeddings(ctx, goopenai.EmbeddingRequestStrings{Model: goopenai.EmbeddingModel(e.model), Input: batch})
	if err != nil {
		return nil, explain(err, e.model)
	}
	vectors := make([][]float32, len(batch))
	for _, item := range response.Data {
		if 0 <= item.Index && item.Index < len(vectors) {
			vectors[item.Index] = item.Embedding
		}
	}
	if slices.ContainsFunc(vectors, func(v []float32) bool { return len(v) == 0 || len(v) != len(vectors[0]) }) {
		return nil, &rag.ModelError{Reason: "it did not return one vector for each text"}
	}
	return vectors, nil
}
