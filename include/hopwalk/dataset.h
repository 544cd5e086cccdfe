/* ---- Reading a dataset ----
 *
 * The nodes of a layer are numbered from 0 in the order of their ids: shorter ids first, then by
 * their bytes, which for integers is by value. */

typedef struct hw_dataset hw_dataset;

typedef enum hw_adjacency {
    HW_ADJACENCY_TARGET = 0,       /* target to target, ignoring direction */
    HW_ADJACENCY_OUT = 1,          /* out-arcs; the same as above when undirected */
    HW_ADJACENCY_AUX = 2,          /* auxiliary to auxiliary */
    HW_ADJACENCY_TARGET_LINKS = 3, /* target to auxiliary */
    HW_ADJACENCY_AUX_LINKS = 4     /* auxiliary to target */
} hw_adjacency;

/* Reads only the manifest. The dataset keeps using `context`, for every call made on it. */
HW_API hw_status hw_dataset_open(hw_context *context, const char *path, hw_dataset **dataset);
HW_API void hw_dataset_free(hw_dataset *dataset);

/* The number of nodes on the target or the auxiliary layer. Constant time. */
HW_API uint64_t hw_dataset_nodes(const hw_dataset *dataset, hw_layer layer);

/* Sets `degree`, and copies up to `capacity` of the node's neighbours, in ascending order, from the
 * `first`. Costs a cached 4 KiB read for each thousand or so. */
HW_API hw_status hw_dataset_neighbours(hw_dataset *dataset, hw_adjacency adjacency, uint64_t node,
                                       uint64_t first, uint64_t *neighbours, size_t capacity,
                                       uint64_t *degree);

/* A node's original id, valid until the next call on the dataset. At most one cached read. */
HW_API hw_status hw_dataset_id(hw_dataset *dataset, hw_layer layer, uint64_t node, const char **id);

/* The node with that id, or HW_ERROR_NOT_FOUND. A binary search over cached reads. */
HW_API hw_status hw_dataset_find(hw_dataset *dataset, hw_layer layer, const char *id,
                                 uint64_t *node);

/* Checks every byte of every file, and the structure they hold. One sequential read. */
HW_API hw_status hw_verify(hw_dataset *dataset, hw_result **result);
