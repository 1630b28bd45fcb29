courant_layer(study USES courant_run PRIVATE courant_linear)

include(EmbedFiles)
set(templates "${CMAKE_CURRENT_BINARY_DIR}/embedded_templates.cpp")
courant_embed_files("${PROJECT_SOURCE_DIR}/jobs/slurm/*.sbatch" study/batch/templates.hpp
  "std::map<std::string, std::string> courant::batch_templates()" "${templates}")
target_sources(courant_study PRIVATE "${templates}")
