// Package openai connects package rag to any service that speaks OpenAI's API:
// OpenAI itself, Azure OpenAI, Ollama, vLLM and others.
//
// Requests that fail for a passing reason are retried. Failures are returned as
// [rag.ModelError], whose text never repeats a prompt or a key.
package openai

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	goopenai "github.com/sashabaranov/go-openai"

	"github.com/satchel/satchel/rag"
)

const (
	openAIURL       = "https://api.openai.com/v1"
	azureAPIVersion = "2024-10-21"
	defaultTimeout  = 2 * time.Minute
)

// Config says where the models are.
type Config struct {
	// BaseURL is OpenAI's by default. Ollama's is http://localhost:11434/v1, and
	// Azure's is https://NAME.openai.azure.com, where a model's name is that of its deployment.
	BaseURL string
	// APIKey may be empty for a service that needs none.
	APIKey string
	// AzureAPIVersion selects Azure's routes even when BaseURL is not an Azure address, such as a gateway's.
	AzureAPIVersion string
	// Timeout bounds one call with its retries. The default is two minutes.
	Timeout time.Duration
}

// A Client reaches one service.
type Client struct {
	api     *goopenai.Client
	timeout time.Duration
}

// New checks the configuration. It contacts nothing.
func New(config Config) (*Client, error) {
	base := strings.TrimRight(cmp.Or(config.BaseURL, openAIURL), "/")
	address, err := url.Parse(base)
	if err != nil || address.Host == "" || address.Scheme != "http" && address.Scheme != "https" {
		return nil, fmt.Errorf("the models' base URL is not an http or https address: write it like %s", openAIURL)
	}
	azure := strings.HasSuffix(address.Hostname(), ".azure.com")
	if config.APIKey == "" && (azure || base == openAIURL) {
		return nil, fmt.Errorf("%s needs an API key: give one, or the base URL of a service that needs none", address.Host)
	}
	api := goopenai.DefaultConfig(config.APIKey)
	api.BaseURL = base
	if config.AzureAPIVersion != "" || azure && address.Path == "" {
		api = goopenai.DefaultAzureConfig(config.APIKey, base)
		api.APIVersion = cmp.Or(config.AzureAPIVersion, azureAPIVersion)
		// The default drops the dot from a deployment named "gpt-4.1".
		api.AzureModelMapperFunc = func(model string) string { return model }
	}
	// A redirect would carry the key and the text to an address that nobody configured.
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	api.HTTPClient = retrying{&http.Client{CheckRedirect: stay}}
	return &Client{goopenai.NewClientWithConfig(api), cmp.Or(config.Timeout, defaultTimeout)}, nil
}

// explain words a failure for people. The service's own message is left out, as it may quote the request.
func explain(err error, model string) error {
	var status int
	var code string
	if refusal, ok := errors.AsType[*goopenai.APIError](err); ok {
		status = refusal.HTTPStatusCode
		code, _ = refusal.Code.(string)
	} else if refusal, ok := errors.AsType[*goopenai.RequestError](err); ok {
		status = refusal.HTTPStatusCode
	}
	_, unreachable := errors.AsType[*url.Error](err)
	reason := "its reply broke off or could not be read"
	switch {
	case errors.Is(err, context.Canceled):
		return context.Canceled
	case errors.Is(err, context.DeadlineExceeded):
		reason = "it took too long to reply"
	case unreachable:
		reason = "its service cannot be reached (an admin can check the base URL)"
	case code == "context_length_exceeded":
		reason = "the text was too long for it (an admin can lower the token budget)"
	case code == "content_filter":
		reason = filtered
	case code == "insufficient_quota":
		reason = "its account has no credit left"
	case status == http.StatusUnauthorized || status == http.StatusForbidden:
		reason = "its service refused the API key (an admin can set a valid one)"
	case status == http.StatusNotFound:
		reason = fmt.Sprintf("its service has no model %q (an admin can check the name and the base URL)", model)
	case status == http.StatusTooManyRequests:
		reason = "its service is getting too many requests"
	case status >= http.StatusInternalServerError:
		reason = fmt.Sprintf("its service is failing (HTTP %d)", status)
	case status != 0:
		reason = fmt.Sprintf("its service refused the request (HTTP %d)", status)
	}
	return &rag.ModelError{Reason: reason, Err: err}
}

const filtered = "its service's content filter stopped the reply"
