package botpress_test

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

	"github.com/satchel/satchel/adapters/botpress"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/rag"
)

func ExampleMount() {
	dir, _ := os.MkdirTemp("", "botpress")
	defer os.RemoveAll(dir)
	store, err := filestore.Open(context.Background(), filestore.Config{Dir: dir})
	if err != nil {
		log.Fatal(err)
	}
	defer store.Close()
	server := echo.New()
	botpress.Mount(server, botpress.Config{Store: store, Engine: rag.New(store, rag.Config{}), AdminKey: "secret"})

	request := httptest.NewRequest(http.MethodPut, "/v1/files", strings.NewReader(`{"key": "notes/a.md", "size": 12}`))
	request.Header.Set("Authorization", "Bearer secret")
	reply := httptest.NewRecorder()
	server.ServeHTTP(reply, request)
	var result struct {
		File struct{ Key, ContentType, Status string }
	}
	_ = json.Unmarshal(reply.Body.Bytes(), &result)
	fmt.Println(result.File)
	// Output: {notes/a.md text/markdown upload_pending}
}
