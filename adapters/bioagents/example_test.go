package bioagents_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/satchel/satchel/adapters/bioagents"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/rag"
)

func ExampleMount() {
	dir, _ := os.MkdirTemp("", "bioagents")
	defer os.RemoveAll(dir)
	store, err := filestore.Open(context.Background(), filestore.Config{Dir: dir})
	if err != nil {
		log.Fatal(err)
	}
	defer store.Close()
	server := echo.New()
	bioagents.Mount(server, bioagents.Config{Store: store, Engine: rag.New(store, rag.Config{}), AdminKey: "secret"})

	announcement := `{"filename": "reads.csv", "size": 3000000000, "conversationId": "c1"}`
	request := httptest.NewRequest(http.MethodPost, "/api/files/request-upload", strings.NewReader(announcement))
	request.Header.Set("Authorization", "Bearer secret")
	reply := httptest.NewRecorder()
	server.ServeHTTP(reply, request)
	fmt.Print(reply.Body)
	// Output: {"ok":false,"error":"file_too_large","message":"size: the file is too large: the limit is 2 GB, so split or compress it"}
}
