package openai_test

import (
	"fmt"
	"log"

	"github.com/satchel/satchel/adapters/openai"
	"github.com/satchel/satchel/rag"
)

// Models that Ollama serves on this machine need no key.
func Example() {
	ollama, err := openai.New(openai.Config{BaseURL: "http://localhost:11434/v1"})
	if err != nil {
		log.Fatal(err)
	}
	config := rag.Config{Chat: ollama.ChatModel("llama3.1"), Embedder: ollama.Embedder("nomic-embed-text")}
	fmt.Println(config.Embedder.Model())
	// Output: nomic-embed-text
}
