package web_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"

	"github.com/labstack/echo/v4"

	"github.com/satchel/satchel/adapters/web"
	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/rag"
)

func Example() {
	dir, _ := os.MkdirTemp("", "example")
	defer os.RemoveAll(dir)
	store, err := filestore.Open(context.Background(), filestore.Config{Dir: dir})
	if err != nil {
		log.Fatal(err)
	}
	defer store.Close()

	site, err := web.New(web.Config{Store: store, Engine: rag.New(store, rag.Config{}), AdminKey: "a long and random key"})
	if err != nil {
		log.Fatal(err)
	}
	router := echo.New()
	site.Mount(router) // For the chat to answer, also run a bot on site.Adapter().

	response := httptest.NewRecorder()
	router.ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/admin", nil))
	fmt.Print(response.Code, " ", response.Body)
	// Output: 401 {"message":"Sign in with the admin key."}
}
