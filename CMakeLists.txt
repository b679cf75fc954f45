cmake_minimum_required(VERSION 3.16)
project(trundle NONE)
find_package(ament_cmake_core REQUIRED)

find_program(NODE node)
find_program(NPM npm)
if(NODE)
  execute_process(COMMAND "${NODE}" -p process.versions.node OUTPUT_VARIABLE node_version OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
if(NOT NPM OR NOT node_version OR node_version VERSION_LESS 20.20)
  unset(NODE CACHE)
  unset(NPM CACHE)
  message(FATAL_ERROR "Trundle needs Node.js 20.20 or later with npm, and found '${node_version}'. See docs/real-robot.md.")
endif()

# The program is built in a copy, so that the source folder stays clean.
set(app "${CMAKE_CURRENT_BINARY_DIR}/app")
set(parts bin config maps src web package.json package-lock.json tsconfig.json)
file(GLOB_RECURSE inputs CONFIGURE_DEPENDS bin/* config/* maps/* src/* web/*)
add_custom_command(
  OUTPUT "${app}/built"
  COMMAND rm -rf "${app}"
  COMMAND mkdir -p "${app}"
  COMMAND cp -R ${parts} "${app}"
  COMMAND "${NPM}" --prefix "${app}" ci --silent --ignore-scripts --omit=optional
  COMMAND "${NPM}" --prefix "${app}" run --silent build
  COMMAND "${NPM}" --prefix "${app}" prune --silent --ignore-scripts --omit=optional --omit=dev
  COMMAND touch "${app}/built"
  DEPENDS ${inputs} package.json package-lock.json tsconfig.json
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  VERBATIM)
add_custom_target(app ALL DEPENDS "${app}/built")

# Always a real copy: Node resolves modules from a file's true place, which --symlink-install would scatter.
install(CODE "
  set(home \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/lib/trundle\")
  file(REMOVE_RECURSE \"\${home}/app\")
  file(COPY \"${app}\" DESTINATION \"\${home}\")
  execute_process(COMMAND \"${NODE}\" \"\${home}/app/bin/trundle.js\" setup OUTPUT_VARIABLE said ERROR_VARIABLE said RESULT_VARIABLE failed)
  if(failed)
    message(WARNING \"\${said}\")
  endif()")

# `ros2 run trundle trundle …`, `ros2 run trundle NODE`, and `trundle` on the PATH.
foreach(program trundle guard map_server ekf amcl slam planner local_planner tracker navigator explorer fleet_localizer console simulator)
  set(command "node ${program}")
  if(program STREQUAL trundle)
    set(command "")
  endif()
  set(script "${CMAKE_CURRENT_BINARY_DIR}/programs/${program}")
  configure_file(scripts/program.sh.in "${script}" @ONLY)
  install(PROGRAMS "${script}" DESTINATION lib/trundle)
endforeach()
install(PROGRAMS "${CMAKE_CURRENT_BINARY_DIR}/programs/trundle" DESTINATION bin)
install(DIRECTORY launch config maps DESTINATION share/trundle PATTERN __pycache__ EXCLUDE)

ament_package()
