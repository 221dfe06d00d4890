package format_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func wordsOf(ctx context.Context, a *format.Archive, prefix string) (words []string, _ error) {
	for word, err := range a.Words(ctx, prefix) {
		if err != nil {
			return words, err
		}
		words = append(words, word)
	}
	return words, nil
}

func expectWords(t *testing.T, a *format.Archive, all []string, prefixes ...string) {
	t.Helper()
	for _, prefix := range prefixes {
		want := slices.DeleteFunc(slices.Clone(all), func(word string) bool {
			return !strings.HasPrefix(strings.ToLower(word), strings.ToLower(prefix))
		})
		if got, err := wordsOf(t.Context(), a, prefix); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %d words, not %d, with the error %v", prefix, len(got), len(want), err)
		}
	}
}

func TestWordsOfAListAreItsEntries(t *testing.T) {
	entries := append(synthetic.New(1).Words(15_000), "Łódź", "ice cream", "ice cream")
	entries[100], entries[9000] = entries[9000], entries[100]
	text := "\ufeff" + strings.Join(entries, "\r\n")
	a := archivetest.Open(t, archivetest.Pack(t, archivetest.Files{"list": text}.FS(), builder.Options{}))
	expectWords(t, a, entries, "", "c", "DE", "łÓ", "ice c", "zz", entries[0], entries[100], entries[9000])

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := wordsOf(cancelled, a, ""); !errors.Is(err, context.Canceled) {
		t.Errorf("once cancelled: %v", err)
	}
}

func TestWordsOfProseAreTheSameInAnyCodec(t *testing.T) {
	files := archivetest.Files{
		"long.txt":  string(synthetic.New(2).Text(150_000)),
		"short.txt": "PostgreSQL 12345678 and getUserName; a naïve café.\n",
	}
	all := regexp.MustCompile(`[\pL\pN]+`).FindAllString(files["long.txt"]+" "+files["short.txt"], -1)
	slices.Sort(all)
	all = slices.Compact(all)
	slices.SortStableFunc(all, func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) })
	for _, codec := range []builder.Codec{builder.Phrase, builder.Classic} {
		a := archivetest.Open(t, archivetest.Pack(t, files.FS(), builder.Options{Codec: codec, Level: builder.Fast}))
		expectWords(t, a, all, "", "te", "postgres", "GETUSERN", "12345", "NAÏ", "ser", "a n", strings.Repeat("x", 100))
	}
}

func TestWordsOfADamagedList(t *testing.T) {
	entries := synthetic.New(3).Words(3000)
	packed := archivetest.Pack(t, archivetest.Files{"list": strings.Join(entries, "\n")}.FS(), builder.Options{})
	packed[len(packed)-100] ^= 1
	if words, err := wordsOf(t.Context(), archivetest.Open(t, packed), ""); !errors.Is(err, format.ErrDamaged) || len(words) > 0 {
		t.Errorf("got %d words, and the error %v", len(words), err)
	}
}

func ExampleArchive_Words() {
	docs := fstest.MapFS{"zoo.txt": {Data: []byte("The quagga was a quiet zebra. Quite quiet.\n")}}
	var packed bytes.Buffer
	if _, err := builder.Pack(context.Background(), &packed, docs, builder.Options{}); err != nil {
		log.Fatal(err)
	}
	archive, err := format.Open(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	if err != nil {
		log.Fatal(err)
	}
	for word, err := range archive.Words(context.Background(), "qu") {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(word)
	}
	// Output:
	// quagga
	// quiet
	// Quite
}
