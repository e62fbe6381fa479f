// A search tree grows through pointers to pointers. Try: break new
#include <stdio.h>
#include <stdlib.h>

typedef struct node {
  int key;
  struct node *left, *right;
} node;

int keys[] = {5, 2, 8, 3, 9, 1, 7};

void insert(node **t, int key) {
  if (*t == NULL) {
    *t = malloc(sizeof(node));
    (*t)->key = key;
    (*t)->left = (*t)->right = NULL;
  } else if (key < (*t)->key)
    insert(&(*t)->left, key);
  else
    insert(&(*t)->right, key);
}

void show(node *t) {
  if (t == NULL) return;
  show(t->left);
  printf("%d\n", t->key);
  show(t->right);
}

int main(void) {
  node *root = NULL;
  for (int i = 0; i < 7; i++)
    insert(&root, keys[i]);
  show(root);
  return 0;
}
