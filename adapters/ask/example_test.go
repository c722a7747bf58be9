package ask_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/satchel/satchel/adapters/ask"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/rag"
)

func ExampleMount() {
	dir, _ := os.MkdirTemp("", "ask")
	defer os.RemoveAll(dir)
	store, err := filestore.Open(context.Background(), filestore.Config{Dir: dir})
	if err != nil {
		log.Fatal(err)
	}
	defer store.Close()
	server := echo.New()
	ask.Mount(server, ask.Config{Store: store, Engine: rag.New(store, rag.Config{}), AdminKey: "secret"})

	request := httptest.NewRequest(http.MethodPost, "/v1/ask", strings.NewReader(`{"question": "When does the office open?"}`))
	request.Header.Set("Authorization", "Bearer secret")
	reply := httptest.NewRecorder()
	server.ServeHTTP(reply, request)
	var answer struct{ Found bool }
	_ = json.Unmarshal(reply.Body.Bytes(), &answer)
	fmt.Println(reply.Code, answer.Found) // The library is empty.
	// Output: 200 false
}
