/* Counts the words of standard input in a hash table with open addressing. */

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_CAPACITY 64
#define LONGEST_WORD 127
#define for_each_entry(entry, table) \
	for (entry = (table)->entries; entry < (table)->entries + (table)->capacity; entry++)

#ifdef __GNUC__
#define NORETURN __attribute__((noreturn))
#else
#define NORETURN
#endif

struct entry {
	char *word;
	unsigned long count;
};

typedef struct {
	struct entry *entries;
	size_t capacity; /* a power of two */
	size_t used;
} table_t;

static NORETURN void fail(const char *message)
{
	fprintf(stderr, "words: %s\n", message);
	exit(EXIT_FAILURE);
}

static uint32_t hash(const char *word)
{
	uint32_t sum = 0;

	while (*word != '\0')
		sum = sum * 31 + (unsigned char)*word++;
	return sum ^ (sum >> 15);
}

/* Gives the entry of the word, or the empty one where it belongs. */
static struct entry *find(const table_t *table, const char *word)
{
	size_t mask = table->capacity - 1;
	size_t i = hash(word) & mask;

	while (table->entries[i].word && strcmp(table->entries[i].word, word) != 0)
		i = (i + 1) & mask;
	return &table->entries[i];
}

static void grow(table_t *table)
{
	table_t larger = { .used = table->used };
	struct entry *entry;

	larger.capacity = table->capacity ? 2 * table->capacity : FIRST_CAPACITY;
	larger.entries = calloc(larger.capacity, sizeof(*larger.entries));
	if (larger.entries == NULL)
		fail("out of memory");
	for_each_entry(entry, table) {
		if (entry->word)
			*find(&larger, entry->word) = *entry;
	}
	free(table->entries);
	*table = larger;
}

static void add(table_t *table, const char *word)
{
	struct entry *entry;

	if (2 * table->used >= table->capacity)
		grow(table);
	entry = find(table, word);
	if (!entry->word) {
		if (!(entry->word = strdup(word)))
			fail("out of memory");
		table->used++;
	}
	entry->count++;
}

int main(void)
{
	table_t table = { NULL, 0, 0 };
	char word[LONGEST_WORD + 1];
	struct entry *entry;
	int c, length = 0;

	do {
		c = getchar();
		if (isalpha(c) && length < LONGEST_WORD) {
			word[length++] = (char)tolower(c);
		} else if (length > 0) {
			word[length] = '\0';
			add(&table, word);
			length = 0;
		}
	} while (c != EOF);

	for_each_entry(entry, &table) {
		if (entry->word)
			printf("%7lu %s\n", entry->count, entry->word);
	}
	return 0;
}
