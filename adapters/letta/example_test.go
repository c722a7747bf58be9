package letta_test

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

	"github.com/satchel/satchel/adapters/letta"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/rag"
)

func ExampleMount() {
	dir, _ := os.MkdirTemp("", "letta")
	defer os.RemoveAll(dir)
	store, err := filestore.Open(context.Background(), filestore.Config{Dir: dir})
	if err != nil {
		log.Fatal(err)
	}
	defer store.Close()
	server := echo.New()
	letta.Mount(server, letta.Config{Store: store, Engine: rag.New(store, rag.Config{}), AdminKey: "secret"})

	request := httptest.NewRequest(http.MethodPost, "/v1/folders/", strings.NewReader(`{"name": "handbook"}`))
	request.Header.Set("Authorization", "Bearer secret")
	reply := httptest.NewRecorder()
	server.ServeHTTP(reply, request)
	var folder struct{ Name string }
	_ = json.Unmarshal(reply.Body.Bytes(), &folder)
	fmt.Println(reply.Code, folder.Name)
	// Output: 200 handbook
}
