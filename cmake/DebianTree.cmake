# CPack runs this on the staged files, to put them as Debian wants them.
file(GLOB_RECURSE pages ${CPACK_TEMPORARY_DIRECTORY}/*.1)
execute_process(COMMAND gzip -9n ${pages} COMMAND_ERROR_IS_FATAL ANY)

file(GLOB_RECURSE licence ${CPACK_TEMPORARY_DIRECTORY}/*/LICENSE)
get_filename_component(documents ${licence} DIRECTORY)
file(READ ${licence} terms)
file(WRITE ${documents}/copyright "${terms}
The program contains Chart.js, copyright (c) 2014-2022 Chart.js Contributors,
under the same terms.
")
