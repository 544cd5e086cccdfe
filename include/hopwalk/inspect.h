/* ---- Describing and exporting a dataset ---- */

typedef struct hw_info_options {
    size_t size;
    bool components;
} hw_info_options;

HW_API hw_status hw_info(hw_dataset *dataset, const hw_info_options *options, hw_result **result);
